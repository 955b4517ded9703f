"""What an HTML file needs to draw its plots with no server and no internet."""

from bokeh.util.paths import bokehjs_path
from markupsafe import Markup


def bokeh_script() -> Markup:
    """BokehJS alone. Bokeh's own inline resources also link to Panel's, once that is imported."""
    source = (bokehjs_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8")
    return Markup(f"<script>{source}</script>")
