"""The first step: a file's bytes become sheets of cells. `detection.read_sheets` runs it."""
