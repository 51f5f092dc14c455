"""Every kind of result: properties, curves, deviations and sensitivities.

Each kind is a subclass of `base.Analysis`, which `registry` finds by its name, and gives a
`result.Result`.
"""
