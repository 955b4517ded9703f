"""Rooms: a class cruises one stand together. Only the server host has any."""
