"""What the text of one cell says: a number, a unit, a heading. Every step uses it."""
