"""Reading what a session's Share menu would save."""

import csv
import io

import numpy as np

from dashboard.ui.elements import parts
from dashboard.ui.picture_files import csv_of
from dashboard.ui.pictures import picture_of


def pictures(session):
    """Each picture on offer, by name."""
    views = parts(session.slots["main"])["view"]
    found = {name: picture_of(view, session.page.settings) for name, view in views.items()}
    return {name: picture for name, picture in found.items() if picture}


def said(picture):
    """All of a picture's words, with those that are drawn on its chart."""
    texts = [picture.title, picture.note, picture.settings, *(key.label for key in picture.legend)]
    texts += [f"{name} {value}" for name, value in picture.table.items()]
    texts += [cell for row in picture.rows for cell in row]
    if chart := picture.chart:
        texts += [text for layer in chart.drawn for text in layer.data.get("text", ())]
        texts += [chart.axis(d).label for d in "xy"]
    return texts


def rows_of(data):
    """The rows of a CSV file, each by its headings."""
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def numbers(picture):
    """The rows of a picture's CSV."""
    return rows_of(csv_of(picture.data()))


def column(rows, heading, **where):
    """The numbers under a heading, in the rows that have the cells of `where`."""
    chosen = (row for row in rows if where.items() <= row.items())
    return np.array([float(row[heading] or "nan") for row in chosen])
