"""From a surface to decisions: distributions, intervals, effort, planning and studies."""
