"""The parts of `cluster_offers`."""
