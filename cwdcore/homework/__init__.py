"""Homework: assignments, rosters, sheets of readings, submissions and marks."""
