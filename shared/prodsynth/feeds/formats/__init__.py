"""A file's bytes to rows, one module a format."""
