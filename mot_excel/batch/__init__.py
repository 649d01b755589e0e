"""Many workbooks, and one summary of them."""
