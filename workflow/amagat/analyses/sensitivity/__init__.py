"""How results depend on the constants, the settings and the data.

Each method has one file. They share `targets`, `fields`, `confidence`, `sampling` and `stepwise`.
"""
