"""The Stereology page: one stem from cuts or laser hits, and probes in the plane."""
