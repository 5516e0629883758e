"""Learns to match offers that share no identifier."""
