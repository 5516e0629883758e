"""Give a new product its title, and say whether it can be published unseen."""
