"""Matches offers that share no identifier."""
