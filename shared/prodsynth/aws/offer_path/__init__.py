"""One module for each Lambda between a feed and its products: load, call the stage, store, tell the next."""
