"""Numbers, symbols and sentences as they are printed, in a figure, a page or LaTeX."""
