"""Have every page record its scripts' errors, since WebKit's driver cannot read the console.

Run as a module, this is `cwdlab` with such pages.
"""

import sys

from dashboard import cli
from dashboard.hosts import page

RECORDED = "() => sessionStorage.scriptErrors ?? ''"
"""A function for the browser, which gives the errors so far, through any reloads."""

_RECORDER = """<script>
(() => {
  const record = (error) => {
    sessionStorage.scriptErrors = `${sessionStorage.scriptErrors ?? ""}${error}\\n`;
  };
  addEventListener("error", (event) => record(event.message ?? event.target.src), true);
  addEventListener("unhandledrejection", ({reason}) => record(reason));
  console.error = (...parts) => record(parts.join(" "));
})();
</script>"""


def record_in_every_page():
    """Put the recorder before all other scripts. Call this before any page is made."""
    read = page._read

    def read_with_recorder(path):
        if path == "page.html":
            return read(path).replace("<title>", f"{_RECORDER}<title>", 1)
        return read(path)

    page._read = read_with_recorder


if __name__ == "__main__":
    record_in_every_page()
    sys.exit(cli.main())
