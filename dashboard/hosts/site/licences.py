"""The licence notices of all that a site carries."""

from pathlib import Path

from dashboard.hosts.site import runtime
from dashboard.hosts.site.folder import LICENCES_MARK

_NOTICES = Path(__file__).with_name("notices.txt")
"""For Pyodide, Plotly.js and what BokehJS bundles, since their packages hold no such texts."""


def notices(of_libraries: str) -> bytes:
    """The whole file, given the texts that came with the Python libraries."""
    heading = f"{LICENCES_MARK} ({runtime.PYODIDE.name} from npm), and the software below."
    # The byte order mark tells a browser the encoding, which most hosts do not.
    return "\n\n".join([heading, _NOTICES.read_text(encoding="utf-8"), of_libraries]).encode(
        "utf-8-sig"
    )
