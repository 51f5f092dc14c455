"""The density at a given temperature and pressure."""
