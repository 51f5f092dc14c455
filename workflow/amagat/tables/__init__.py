"""The reader of users' tables. `reader.read_table` is the way in, and runs these steps.

formats/   turns a file's bytes into sheets of cells, which are still text.
layout/    finds the headers, and cuts a sheet into parts that are each a plain long table.
columns/   chooses the columns of each part, and converts them to quantities in SI.
checks/    keeps the rows that the user selects, and tests them against physics.

`text/` parses a single cell or heading, for all four. A long table has a row for each state and a
column for each quantity. A condition is a quantity that was set, such as T or p; a result is one
that was measured at those conditions.
"""
