"""What sections are built of: tables, pictures, equations and text."""
