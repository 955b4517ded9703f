"""The first page: one design's zones, surface, distribution and coverage, live."""

from dashboard.pages.explore.page import Explore

PAGE = Explore
