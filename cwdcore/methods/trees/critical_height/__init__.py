"""Volume from the expanded stem: critical height, and its counting forms (Lynch et al. 2018)."""
