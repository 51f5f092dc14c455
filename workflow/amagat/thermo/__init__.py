"""Properties and curves that follow from any equation of state."""
