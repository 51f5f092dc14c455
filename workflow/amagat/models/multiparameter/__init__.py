"""Equations that are long sums of terms in reduced temperature and density."""
