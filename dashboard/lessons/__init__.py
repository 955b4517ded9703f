"""Lessons: data files that drive the real pages."""
