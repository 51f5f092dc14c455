"""Any Figure of a result, drawn with Matplotlib."""
