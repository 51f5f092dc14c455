"""Results as pages, figures and LaTeX. Nothing is computed here."""
