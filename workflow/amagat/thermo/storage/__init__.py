"""Models in files: fit.json and the shipped sets."""
