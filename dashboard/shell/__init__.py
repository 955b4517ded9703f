"""What every page stands on: state, controls, charts and jobs."""
