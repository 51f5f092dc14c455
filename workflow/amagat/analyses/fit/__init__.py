"""Results about a fit itself: its constants, its uncertainty, its apparatus and its rivals."""
