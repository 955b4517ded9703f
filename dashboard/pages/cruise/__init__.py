"""Cruise a stand whose truth is hidden."""

from dashboard.pages.cruise.page import CruisePage

PAGE = CruisePage
