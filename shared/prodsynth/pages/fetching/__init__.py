"""A URL to a page, politely and within limits."""
