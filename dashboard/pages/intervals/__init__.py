"""How many points? Samples and their confidence intervals, and a planner."""
