"""How a stage shares out its work and reports its progress, whoever runs it."""
