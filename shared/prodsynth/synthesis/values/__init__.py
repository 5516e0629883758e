"""Reads an offer's values into the catalog's form."""
