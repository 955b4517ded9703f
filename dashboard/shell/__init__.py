"""What every page stands on: a visitor's state, controls, charts, jobs and the browser bridge."""
