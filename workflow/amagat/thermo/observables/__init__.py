"""What can be measured of a fluid. Each quantity is an object that can predict its own values."""
