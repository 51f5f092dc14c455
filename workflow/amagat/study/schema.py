"""Checking settings against the schemas, with messages that say what to write instead."""

from functools import cache
from pathlib import Path
from typing import Any

from amagat.errors import InputError, suggestion
from amagat.files import project_template, read_yaml

SCHEMAS = project_template() / "workflow" / "schemas"
_TYPES = {
    "object": "a mapping, like {key: value}",
    "array": "a list, like [a, b]",
    "string": "text",
    "number": "a number (write 1.0e-3, not 1e-3)",
    "integer": "a whole number",
    "boolean": "true or false",
}


@cache
def schema(name: str) -> dict[str, Any]:
    return read_yaml(SCHEMAS / f"{name}.schema.yaml")


def kinds(family: str) -> list[str]:
    """Of "calculations" or "sensitivity": each kind has a schema in the folder of that name."""
    return sorted(path.name.partition(".")[0] for path in (SCHEMAS / family).glob("*.schema.yaml"))


def result_schema(family: str, kind: str) -> dict[str, Any]:
    own, shared = schema(f"{family}/{kind}"), schema("common")["$defs"]["result"]["properties"]
    references = {key: {"$ref": f"common#/$defs/result/properties/{key}"} for key in shared}
    return own | {"additionalProperties": False, "properties": references | own["properties"]}


def validate(content: Any, rules: dict[str, Any], path: Path, *keys: str) -> None:
    """`keys` lead from the top of the file to `content`."""
    from jsonschema import Draft202012Validator
    from referencing import Registry, Resource

    registry: Any = Registry().with_resource("common", Resource.from_contents(schema("common")))
    errors = Draft202012Validator(rules, registry=registry).iter_errors(content)
    # A misspelt key also makes the right one missing, and is the better thing to report.
    for error in sorted(errors, key=lambda error: error.validator != "additionalProperties"):
        place = ".".join(map(str, [*keys, *error.absolute_path])) or "top level"
        raise InputError(f"{path}, {place}: {_explanation(error)}")


def _explanation(error: Any) -> str:
    rule, found = error.validator_value, error.instance
    match error.validator:
        case "additionalProperties":
            known = error.schema["properties"]
            key = next(str(key) for key in found if key not in known)
            return f"there is no key '{key}'. {suggestion(key, known)}"
        case "required":
            return f"the key '{next(key for key in rule if key not in found)}' is missing. Add it."
        case "enum":
            return f"'{found}' is not allowed. {suggestion(str(found), rule)}"
        case "type":
            wanted = " or ".join(
                _TYPES[name] for name in ([rule] if isinstance(rule, str) else rule)
            )
            return f"{'nothing' if found is None else f'{found!r:.60}'} is given. Write {wanted}."
        case "pattern" if "description" in error.schema:
            return f"'{found}' is not allowed. Use {error.schema['description']}."
    return f"{error.message:.200}. See config/README.md for what this key takes."
