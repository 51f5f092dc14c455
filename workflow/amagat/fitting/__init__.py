"""Least-squares fits and their diagnostics."""
