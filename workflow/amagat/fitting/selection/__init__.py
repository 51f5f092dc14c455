"""Equations whose terms the data choose."""
