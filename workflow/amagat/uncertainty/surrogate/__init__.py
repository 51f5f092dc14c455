"""An equation of free form, fitted beside the model to show how far off that may be."""
