"""Each option, declared once as a typed field. Flags, keys and arguments all follow from it."""
