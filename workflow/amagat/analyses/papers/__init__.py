"""Results set beside the tables that a source printed."""
