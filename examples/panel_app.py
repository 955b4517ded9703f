"""Distance-limited perpendicular sampling of logs. Run it with: panel serve panel_app.py"""

from functools import lru_cache
from io import BytesIO

import holoviews as hv
import numpy as np
import panel as pn

import cwdcore as cwd
from dashboard import figures

hv.extension("bokeh")
FRAME = {
    "frame_width": 420,
    "frame_height": 280,
    "framewise": True,
    "toolbar": None,
    "active_tools": [],
    "backend_opts": {"plot.sizing_mode": None},  # Bokeh warns if only a frame's size is fixed.
}

k = pn.widgets.IntSlider(name="K (1/m)", start=5, end=200, value=50)
limit = pn.widgets.FloatSlider(name="Distance limit Dₗ (m)", start=0.5, end=6, value=3)
taper = pn.widgets.FloatSlider(name="Taper r (2 is a cone)", start=1, end=10, value=3)
slope = pn.widgets.IntSlider(name="Slope (°), uncorrected", start=0, end=45, value=0)
sliders = {"k": k, "limit": limit, "taper": taper, "slope": slope}


@lru_cache(maxsize=1)
def surface_of(**settings: float) -> cwd.Surface:
    """Every point's estimate of the volume of 100 logs. The views share it."""
    return cwd.Scenario.of(method="dlpds", attribute="volume", count=100, **settings).surface()


def zone(k: float, limit: float, taper: float, slope: float) -> hv.Overlay:
    log = cwd.Logs(x=0, y=0, angle=0, length=8, butt_diameter=0.4, top_diameter=0.1, taper=taper)
    tract = cwd.Tract(20, 20, x=-10, y=-10, slope=slope)
    shape = cwd.sampling_surface(log, tract, cwd.method("dlpds", k=k, limit=limit)).zones()[0]
    area = hv.Polygons([np.array(shape.exterior.coords)]).opts(color="lightblue")
    axis = hv.Curve([(-4, 0), (4, 0)]).opts(color="saddlebrown", line_width=4)
    title = f"An 8 m log is counted from {shape.area:.1f} m² of the map"
    labels = {
        "title": title,
        "xlabel": "Along the log (m)",
        "ylabel": "Across it, up the slope (m)",
    }
    return (area * axis).opts(xlim=(-10.5, 10.5), ylim=(-7, 7), **labels, **FRAME)


def surface_map(**settings: float) -> hv.Image:
    surface = surface_of(**settings)
    cells = np.where(surface.values > 0, surface.values, np.nan)
    image = hv.Image(np.flipud(cells), ["x (m)", "y (m)"], "m³", bounds=surface.bounds)
    title = f"Estimates (m³): mean {surface.mean:.2f}, truth {surface.truth:.2f}"
    image.opts(title=title, cmap="viridis_r", colorbar=True, clim=(0, surface.max), **FRAME)
    return image.opts(frame_width=FRAME["frame_height"])


def distribution(**settings: float) -> hv.Histogram:
    surface = surface_of(**settings)
    counts = np.histogram(surface.nonzero, bins=40, range=(0, surface.max))
    title = f"Zeros left out: {surface.covered:,} of {surface.sampled.size:,} points remain"
    bars = hv.Histogram(counts, kdims="One point's estimate of the volume (m³)", vdims="Points")
    return bars.opts(title=title, color="lightblue", **FRAME)


def coverage(**settings: float) -> hv.Overlay:
    whole = cwd.coverage(surface_of(**settings), level=0.95, zero_truncated=False)
    nonzero = cwd.coverage(surface_of(**settings), level=0.95, zero_truncated=True)
    axes = "Points in a survey", "% of surveys"
    curves = (
        hv.Curve((whole.sizes, 100 * whole.truth_rate), *axes, label="all points: the truth")
        * hv.Curve((nonzero.sizes, 100 * nonzero.rate), *axes, label="zeros left out: their mean")
        * hv.HLine(95).opts(color="grey", line_dash="dotted", line_width=1)
    )
    curves.opts(title="How often a 95 % interval holds its target", ylim=(0, 100), **FRAME)
    curves.opts(logx=True, xlim=(9, 280), xticks=whole.sizes.tolist())
    return curves.opts(legend_position="bottom_right", legend_opts={"background_fill_alpha": 0})


def map_as_pdf(**settings: float) -> BytesIO:
    """The map as cwdlab itself draws it, with its logs, zones and settings."""
    file = BytesIO()
    hv.save(figures.surface_map(surface_of(**settings)), file, fmt="pdf", backend="matplotlib")
    file.seek(0)
    return file


download = pn.widgets.FileDownload(callback=pn.bind(map_as_pdf, **sliders), filename="map.pdf")
views = [hv.DynamicMap(pn.bind(f, **sliders)) for f in (zone, surface_map, distribution, coverage)]
plots = pn.GridBox(*(pn.pane.HoloViews(view, linked_axes=False) for view in views), ncols=2)
controls = pn.Column(
    pn.pane.HTML("<h2>Perpendicular sampling of logs</h2>"), *sliders.values(), download
)
pn.Row(controls, plots).servable(title="Sampling logs")
