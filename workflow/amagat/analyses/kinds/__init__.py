"""Each kind of result by its name: its keys, and the call that they stand for."""
