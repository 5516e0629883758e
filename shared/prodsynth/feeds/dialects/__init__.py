"""What each kind of feed means by its rows and columns."""
