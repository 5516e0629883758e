"""The review page and its loopback server."""
