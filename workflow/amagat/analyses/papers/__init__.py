"""What only the reproduction of a paper needs: its printed tables, and its own calculations."""
