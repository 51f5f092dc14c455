"""Constants for publication: their digits, and values to check them by."""
