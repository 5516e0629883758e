"""Learns how the catalog writes its values, and which of a merchant's texts give them."""
