"""A room: the form to join it, a student's cruise, and the teacher's screen."""
