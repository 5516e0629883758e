"""Learns which category an offer belongs to."""
