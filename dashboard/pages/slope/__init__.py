"""The Slope page: why a hillside biases a survey, and by how much."""

from dashboard.pages.slope.page import Slope

PAGE = Slope
