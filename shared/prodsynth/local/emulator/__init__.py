"""The stack of template.yaml, on moto."""
