"""Field data: your own stems and tallies in; results and a field card out."""

from dashboard.pages.field.page import FieldData as PAGE

__all__ = ["PAGE"]
