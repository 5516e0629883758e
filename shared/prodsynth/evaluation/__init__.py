"""Measuring the product. None of this runs in a Lambda."""
