"""Tables as people keep them: unknown headings, rows that are no records, and rows that lean on others."""
