"""A page to attribute-value pairs: the paper's attribute extraction."""
