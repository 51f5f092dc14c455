"""Round numbers, for a message or for a value that should read well."""


def significant(value: float, digits: int) -> float:
    """Round to so many significant digits."""
    return float(f"{value:.{digits}g}")
