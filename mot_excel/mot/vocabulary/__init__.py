"""Matches what teams call things with the wordings of every language."""
