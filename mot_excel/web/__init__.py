"""The page to drop a workbook on. It serves this computer only, and keeps nothing on disk."""
