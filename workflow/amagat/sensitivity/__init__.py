"""How far the constants can be trusted, and what depends on them. Results are tables in SI."""
