"""Points that do not belong, and the slips that would explain them."""
