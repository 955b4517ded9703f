"""The field card: one printed page with a design's rule, look-up tables and tally sheet."""

from dashboard.documents.field_card.layout import card_body, card_document

__all__ = ["card_body", "card_document"]
