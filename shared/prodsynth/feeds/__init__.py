"""Bytes to offers, catalog products and matches."""
