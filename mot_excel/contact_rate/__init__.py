"""The effective contact rate, and the reader of country-year tables."""
