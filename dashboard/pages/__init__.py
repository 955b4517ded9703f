"""One package for each page of `dashboard.shell.catalogue`."""
