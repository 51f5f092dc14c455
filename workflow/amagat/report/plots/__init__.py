"""Any figure of a Result, drawn with Matplotlib."""
