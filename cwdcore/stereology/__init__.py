"""Stereology (Lynch et al. 2018): one stem from cuts or laser hits, and probes in the plane."""
