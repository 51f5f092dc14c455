"""From cells in any arrangement to long tables."""
