"""prodsynth turns merchants' offers into new catalog products."""
