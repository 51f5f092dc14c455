"""Tables as LaTeX with booktabs, which fit the page of the article class."""
