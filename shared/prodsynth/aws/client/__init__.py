"""Using a deployed stack: uploads, status, queries and results."""
