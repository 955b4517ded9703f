"""Markup, controls, live charts and colours."""
