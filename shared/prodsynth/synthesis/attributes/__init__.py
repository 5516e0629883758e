"""Renames an offer's pairs: the paper's schema reconciliation."""
