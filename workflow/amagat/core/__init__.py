"""What every room shares: quantities, units, messages, errors, files and options."""
