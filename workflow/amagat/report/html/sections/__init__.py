"""The parts of a report, from its opening to its provenance."""
