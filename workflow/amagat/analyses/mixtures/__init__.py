"""Results that only a mixture has."""
