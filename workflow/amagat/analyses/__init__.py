"""Properties, curves and comparisons of models and data, each as a Result."""
