"""Results as pandas and xarray objects."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cwdcore.arrays import Floats
from cwdcore.display.parts import SHARE, NamedValue
from cwdcore.units import heading


def as_dataframe(columns: Sequence[NamedValue]) -> pd.DataFrame:
    """`columns`, each under a name that ends in its unit."""
    data, units = {}, {}
    for name, values, unit in columns:
        unit = "" if unit == SHARE else unit
        label = heading(name, unit.removeprefix("1"))
        is_text = isinstance(values, np.ndarray) and values.dtype.kind == "T"
        data[label], units[label] = values.tolist() if is_text else values, unit
    frame = pd.DataFrame(data)
    frame.attrs["units"] = units
    return frame


def as_data_array(values: NamedValue, x: Floats, y: Floats, attrs: dict[str, str]) -> object:
    """An xarray DataArray of `values` by ``[y, x]``, whose coordinates are in metres."""
    try:
        import xarray
    except ImportError:
        raise ImportError("to_xarray() needs xarray. Install it: pip install xarray") from None
    return xarray.DataArray(
        values.value,
        coords={"y": ("y", y, {"units": "m"}), "x": ("x", x, {"units": "m"})},
        dims=("y", "x"),
        name=values.name,
        attrs={"units": values.unit or "1", **attrs},
    )
