"""Where the lessons, examples, style sheets and scripts are, and where we run."""

import sys
from pathlib import Path

_PACKAGE = Path(__file__).parent

ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
"""Inside the package in a wheel, and beside it in a checkout."""

IN_BROWSER = sys.platform == "emscripten"
"""Whether this is a static site's Python, which runs in the visitor's own browser."""
