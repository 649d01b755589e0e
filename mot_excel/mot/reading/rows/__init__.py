"""The rows of the main table, as groups that have no numbers yet."""
