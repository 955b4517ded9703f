"""Cruise a stand whose truth is hidden."""
