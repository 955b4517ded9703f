"""Pictures and groups of controls that several pages share."""
