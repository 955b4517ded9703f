"""The app as a Panel component, for notebooks and other people's Panel apps."""
