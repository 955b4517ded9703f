"""The Slope page: why a hillside biases a survey, and by how much."""
