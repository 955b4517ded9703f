"""Homework as files: sheets, worked solutions, the teacher's folder and question banks."""
