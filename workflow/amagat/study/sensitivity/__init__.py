"""One module a kind of study, each with `calculate(workspace, settings) -> Result`.

The kind `some-kind` is some_kind.py here, and schemas/sensitivity/some-kind.schema.yaml. A kind
that takes `shards` also has `work(workspace, settings) -> Stepwise`, and its `calculate` takes the
results of the steps as a third argument.
"""
