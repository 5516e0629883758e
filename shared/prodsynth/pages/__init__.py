"""Fetching landing pages, and reading attribute-value pairs from them."""
