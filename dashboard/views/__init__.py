"""Views: each turns a result into a card, for a page, a notebook or a printed figure alike."""
