"""Dates as people write them, and names that only look like dates."""

import math
from datetime import date

import numpy as np
import pytest

from cwdcore.files.tables.dates import day_of, days_of

FORMS = (
    "%Y-%m-%d", "%Y/%m/%d %H:%M", "%Y%m%d", "%d.%m.%Y", "%d/%m/%y", "%m/%d/%Y", "%d %B %Y",
    "%b %d, %Y", "%d-%b-%y", "%Y-%m-%dT%H:%M:%S+02:00",
)  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_a_column_of_dates_in_one_form(form):
    days = date(1955, 1, 1).toordinal() + np.random.default_rng(0).integers(0, 30_000, 200)
    assert days_of([date.fromordinal(day).strftime(form) for day in days]).tolist() == days.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1. März 2021",
        "1er mars 2021",
        "1 de marzo de 2021",
        "2021年3月1日",
        "2021-03",
        "3/2021",
        "Mrz 2021",
    ],
)
def test_foreign_months_and_whole_months(text):
    assert day_of(text) == date(2021, 3, 1).toordinal()


@pytest.mark.parametrize(
    "text",
    [
        "12.5",
        "1-2",
        "T1",
        "K1",
        "2021",
        "1.2.3",
        "2021-22",
        "May",
        "plot 1 12",
        "3 and 2021",
        "45-1-12",
        "30.2.2021",
        "",
    ],
)
def test_what_is_no_date(text):
    assert math.isnan(day_of(text))
    assert math.isnan(day_of(text, month_first=True))
