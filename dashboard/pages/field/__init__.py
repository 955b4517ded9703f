"""Field data: your own stems and tallies in; results and a field card out."""
