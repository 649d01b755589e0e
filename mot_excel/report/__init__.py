"""The HTML report and its figures, made from result pages."""
