"""What is known of a fluid before any fit: its names, its ideal gas and its critical point."""
