"""Places an offer in a category."""
