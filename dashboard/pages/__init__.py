"""One package for each page of `dashboard.state.catalogue`."""
