"""The tract, its slope and edges, and the sampling surface."""
