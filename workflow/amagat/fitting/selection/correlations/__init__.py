"""Fit `tait` and `polynomial`, with the degrees that the data support by the criterion BIC."""
