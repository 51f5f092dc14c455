"""What an analysis gives: a table in the user's units, its findings, and how to draw it."""
