"""A released import path. The code is in `dashboard.documents.report`."""
