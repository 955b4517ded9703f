"""The app as a Bokeh document under Panel."""
