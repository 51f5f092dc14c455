"""Parsing the text of one cell as a number, a unit, a heading or the name of a gas."""
