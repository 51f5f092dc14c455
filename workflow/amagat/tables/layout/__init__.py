"""The second step: a sheet in any layout becomes parts that are each a plain long table.

`arrangement` runs it. A sheet is cut from top to bottom into sections, each a header with its rows.
A section is cut into parts, one for each table that stands side by side, each column of a grid, and
each gas or phase. A caption is a condition stated in words over a block of rows or over a column,
such as 'T = 300 K'.
"""
