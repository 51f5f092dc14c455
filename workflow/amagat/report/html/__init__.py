"""HTML: the page of a report, the index of a project, and views for a notebook."""
