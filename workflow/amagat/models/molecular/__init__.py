"""Theories of molecules with a Lennard-Jones potential."""
