"""Figures: `series` picks the numbers, `styles` and `scales` dress them, `drawing` draws."""
