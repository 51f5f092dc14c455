"""The library's public calls, and the one path from options to a fit and its report.

A call in Python, a command and a study file each become a `study.Study`. A `workspace.Workspace`
computes the data sets, fits and results of a study, and `report` gathers them for the page.
"""
