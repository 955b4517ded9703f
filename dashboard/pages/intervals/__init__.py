"""How many points? Samples and their confidence intervals, and a planner."""

from dashboard.pages.intervals.page import Intervals

PAGE = Intervals
