"""Reads what an offer says of which product it sells."""
