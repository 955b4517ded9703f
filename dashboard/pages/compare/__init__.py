"""Which design? Methods side by side, and the parameters that tune them."""

from dashboard.pages.compare.page import Compare

PAGE = Compare
