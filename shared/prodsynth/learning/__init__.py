"""From a catalog and past matches to a model. No I/O."""
