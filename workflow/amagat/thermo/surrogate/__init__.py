"""The equation of free form that is stored beside a model, for U95."""
