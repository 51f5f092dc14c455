"""From files to tables of measurements in SI."""
