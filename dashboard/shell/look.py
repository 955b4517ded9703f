"""A released import path. The code is in `dashboard.ui.look`."""

from dashboard.ui.look import COLOURS, FONT, Look, style_sheet

__all__ = ["COLOURS", "FONT", "Look", "style_sheet"]
