"""The base classes of results. What draws or converts them is loaded when it is asked for."""

from typing import Any

from cwdcore.display.parts import NamedValue, Overview, shortened

_LONGEST = 160


class Shown:
    """A value that has a short repr, and shows itself in a notebook.

    A dataclass must be declared with ``repr=False``. Neither method may start any long work.
    """

    def _headline(self) -> str:
        """What it is, in a line."""
        raise NotImplementedError

    def _overview(self) -> Overview:
        """What a notebook shows under that line."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{shortened(self._headline(), _LONGEST)}>"

    def _repr_html_(self) -> str:
        from cwdcore.display.notebook import as_html

        return as_html(shortened(self._headline(), _LONGEST), self._overview())


class Tabular(Shown):
    """A result that is also a table."""

    def _table(self) -> list[NamedValue]:
        """Its columns, in metric."""
        raise NotImplementedError

    def _overview(self) -> Overview:
        return Overview(columns=self._table())

    def to_dataframe(self) -> Any:
        """The result as a table. The docstring of its class says what a row is.

        Returns
        -------
        pandas.DataFrame
            A copy, in which each column's name ends in its unit, as in ``sd_m3``. Counts, ratios
            and shares of 1 have none. Where rows differ in their unit, a column ``unit`` gives it.
            ``attrs["units"]`` has each column's unit as it is printed, for labels.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> frame = cwd.Trees(x=[5, 9], y=5, dbh=0.3, height=20).to_dataframe()
        >>> frame[["id", "x_m", "dbh_m"]]
          id  x_m  dbh_m
        0  1  5.0    0.3
        1  2  9.0    0.3
        """
        return dataframe(self._table())


def dataframe(columns: list[NamedValue]) -> Any:
    """`columns` as a pandas data frame."""
    from cwdcore.display.scientific import as_dataframe

    return as_dataframe(columns)
