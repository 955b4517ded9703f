"""The first page: one design's zones, surface, distribution and coverage, live."""
