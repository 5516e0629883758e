"""From offers and a model to products. No I/O."""
