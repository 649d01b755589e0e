"""Any spreadsheet, and nothing of HIV: typed cells in, edits to a copy out."""
