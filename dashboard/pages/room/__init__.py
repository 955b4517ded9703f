"""A room: the form to join it, a student's cruise, and the teacher's screen."""

from dashboard.pages.room.page import RoomPage

PAGE = RoomPage
