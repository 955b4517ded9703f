"""Field work: what a crew measures, its look-up tables and sheets, and the estimates from them."""
