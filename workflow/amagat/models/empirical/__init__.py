"""Series in density or pressure, and the classic equations with many constants."""
