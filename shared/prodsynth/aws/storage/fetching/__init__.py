"""What fetching keeps: the pages that wait, and each host's next turn."""
