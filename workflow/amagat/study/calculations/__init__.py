"""One module a kind of result, each with `calculate(workspace, settings) -> Result`.

The kind `some-kind` is some_kind.py here, and schemas/calculations/some-kind.schema.yaml.
"""
