"""BokehJS and Plotly, found without importing Bokeh or Panel, so that no page needs the web."""

import base64
import gzip
import sys
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from dashboard.paths import ASSETS

OWN_COPY = ASSETS / "libraries"
"""A site has no Bokeh or Panel. It keeps BokehJS here, with what the functions below gave."""


def _installed(package: str) -> Any:
    from importlib.metadata import distribution

    return distribution(package)


@cache
def bokeh_version() -> str:
    """The release of BokehJS."""
    if OWN_COPY.is_dir():
        return (OWN_COPY / "bokeh-version").read_text()
    return _installed("bokeh").version


def bokeh_file() -> Path:
    """BokehJS, without its widgets and tables."""
    if OWN_COPY.is_dir():
        return OWN_COPY / "bokeh.min.js"
    return Path(_installed("bokeh").locate_file("bokeh/server/static/js/bokeh.min.js"))


def plotly_file() -> Path:
    """The copy of Plotly that comes with Panel."""
    folder = Path(_installed("panel").locate_file("panel/dist/bundled/plotlyplot"))
    for path in folder.glob("plotly-*.min.js"):
        return path
    raise InputError("This release of Panel has no copy of Plotly, so there is no 3D view.")


@cache
def plotly_address() -> str:
    """Where the browser finds Plotly, from the page's own address."""
    if OWN_COPY.is_dir():
        return (OWN_COPY / "plotly-address").read_text()
    return f"static/extensions/panel/bundled/plotlyplot/{plotly_file().name}"


def bokeh_script() -> Markup:
    """BokehJS alone. Bokeh's own inline resources also link to Panel's, once that is imported."""
    return Markup(f"<script>{bokeh_file().read_text(encoding='utf-8')}</script>")


def bokeh_json(value: np.ndarray | np.generic) -> Any:
    """An array as BokehJS reads it from JSON: a `default` for `json.dumps`."""
    if isinstance(value, np.generic):
        return value.item()
    data = base64.b64encode(gzip.compress(value.tobytes(), mtime=0)).decode()
    return {
        "type": "ndarray",
        "array": {"type": "bytes", "data": data},
        "shape": value.shape,
        "dtype": value.dtype.name,
        "order": sys.byteorder,
    }
