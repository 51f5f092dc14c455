"""From headings and cells to quantities in SI."""
