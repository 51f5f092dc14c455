"""Expansions at constant enthalpy."""
