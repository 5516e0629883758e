"""Learns what each merchant calls each attribute: the paper's attribute correspondence creation."""
