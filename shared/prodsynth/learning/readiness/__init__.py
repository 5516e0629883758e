"""Learn what the catalog's titles look like, and what a product that can be published unseen does."""
