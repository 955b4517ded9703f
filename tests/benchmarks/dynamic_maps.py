"""The yardstick for bench_page: the first page's four views as HoloViews DynamicMaps in Panel."""

from functools import lru_cache

import holoviews as hv
import numpy as np
import panel as pn

import cwdcore as cwd
from cwdcore.inference.distribution import distribution
from cwdcore.survey.zones import needles
from dashboard.views.tract_map import as_line, outlines

hv.extension("bokeh")
slider = pn.widgets.FloatSlider(name="K", start=5, end=200, step=1, value=50, width=220)


@lru_cache(maxsize=4)
def surface(k):
    return cwd.Scenario.of(k=k).surface()


def tract_map(k):
    s = surface(k)
    image = hv.Image(s.values[::-1].astype(np.float32), bounds=s.bounds).opts(colorbar=True)
    lines = (hv.Path([as_line(paths).T]) for paths in (outlines(s.design), [needles(s.design)]))
    return hv.Overlay([image, *lines]).opts(width=530, height=490)


def zone(k):
    design = surface(k).design
    one = design.layout.take(np.array([64]))
    return hv.Path([as_line(outlines(design, one)).T]) * hv.Path([needles(design)[64]])


def histogram(k):
    shape = distribution(surface(k))
    return hv.Histogram((shape.values, shape.shares)) * hv.VLine(shape.mean)


def coverage(k):
    result = cwd.coverage(surface(k))
    return hv.Curve((result.sizes, result.rate)).opts(logx=True) * hv.HLine(0.95)


left, *right = (hv.DynamicMap(pn.bind(f, slider)) for f in (tract_map, zone, histogram, coverage))
pn.Row(slider, left, pn.Column(*(view.opts(width=530, height=200) for view in right))).servable()
