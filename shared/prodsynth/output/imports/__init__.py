"""Files that a catalog, a shop or a PIM can import. docs/exporting.md gives each one's rules."""
