"""report.html: one self-contained page on which a catalog manager checks and corrects a run."""
