"""Workbooks in the formats xlsx, xls and ods, read as they look in a spreadsheet program.

The stored values are not enough for that. python-calamine, which gives only those, reads all three
formats but would lead to wrong numbers in silence:

- An error such as #REF!, or a formula with no saved result, comes as an empty cell, which would
  take the temperature of the row above.
- 33.8 with a raised footnote mark 2 comes as 33.82.
- A cell that shows 0.02 % comes as 0.0002, with no sign of its format.
- Hidden rows and columns are not marked.

So each format's module also finds these, and `worksheet` decides what they mean.
"""
