"""What a model says of the fluid: its properties, curves and characteristic points."""
