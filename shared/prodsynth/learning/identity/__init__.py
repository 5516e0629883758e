"""Learns what tells one product from another."""
