"""Notes, warnings and the causes of errors: objects with a kind, which a front end puts into words.

    Message("no-molar-mass", "{unit} needs {cure}.", unit=unit, cure=Setting("molar_mass"))

Code asks for a message's `kind` and `values`, and never looks at its words.
"""

import json
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from operator import attrgetter
from typing import Any, Literal, Self, TypeAlias

FrontEnd: TypeAlias = Literal["python", "command", "study"]
SettingValue: TypeAlias = str | float | Sequence[str] | Mapping[str, str | float] | None

# Where a study file has an option under another name
_KEYS = {
    "model": "equation",
    "fix": "parameters",
    "start": "parameters",
    **{key: f"options.{key}" for key in ("terms", "kij", "reducing", "critical_point")},
    "ideal_cp": "ideal_gas.cp",
    **{key: f"conventions.{key}" for key in ("molar_mass", "gas_constant", "ice_point", "calorie")},
}
_FIELD = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


@dataclass(frozen=True)
class Setting:
    """An option that the user can give, perhaps with a value: a flag, a key or an argument."""

    name: str
    value: SettingValue = None

    def worded(self, front_end: FrontEnd) -> str:
        value = self.value
        if front_end == "python":
            text = str(value) if isinstance(value, bool) else json.dumps(value, ensure_ascii=False)
            return f"{self.name}={'…' if value is None else text}"
        if front_end == "study":
            key = _KEYS.get(self.name, self.name)
            return f"'{key}'" if value is None else f"{key}: {_as_yaml(value)}"
        flag = "--" + self.name.replace("_", "-")
        if value is None or value is True:
            return flag
        if value is False:
            return flag.replace("--", "--no-", 1)
        if isinstance(value, Mapping):
            value = [f"{name}={item}" for name, item in value.items()]
        items = [value] if isinstance(value, str | int | float) else value
        return " ".join(f"{flag} {_as_argument(str(item))}" for item in items)


@dataclass(frozen=True)
class Amount:
    """A value of a quantity in SI, to be told in the user's own unit. See `amounts.amount`."""

    quantity: str
    value: float
    digits: int
    difference: bool
    usual: str  # its text where the user's units are not known


@dataclass(frozen=True)
class Voice:
    """How one front end words a message."""

    front_end: FrontEnd = "python"
    amount: Callable[[Amount], str] = attrgetter("usual")


PYTHON, COMMAND, STUDY = Voice("python"), Voice("command"), Voice("study")


class Message(str):
    """A note, warning or error, with a kind and values. As a string it is worded for Python.

    The template's {fields} are filled from `values`; any other braces stay as they are.
    """

    kind: str
    template: str
    values: Mapping[str, object]

    def __new__(cls, kind: str, template: str, /, **values: object) -> Self:
        message = super().__new__(cls, _filled(template, values, PYTHON))
        message.kind, message.template, message.values = kind, template, values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, object]]:
        return (self.kind, self.template), dict(self.values)

    def worded(self, voice: Voice) -> str:
        return _filled(self.template, self.values, voice)

    def at(self, place: str) -> "Message":
        """Return the message with the file, data set or model that it concerns in front."""
        return Message(self.kind, "{place}: {message}", place=place, message=self)

    def to_dict(self) -> dict[str, object]:
        values = {name: _stored(value) for name, value in self.values.items()}
        return {"kind": self.kind, "template": self.template, "values": values}

    @classmethod
    def from_dict(cls, content: Mapping[str, Any] | str) -> Self:
        """Restore a stored message.

        A bare sentence, as older files hold, has no particular kind.
        """
        if isinstance(content, str):
            return cls("remark", content)
        values = {name: _restored(value) for name, value in content["values"].items()}
        return cls(content["kind"], content["template"], **values)


def worded(texts: Iterable[str], voice: Voice) -> list[str]:
    return [text.worded(voice) if isinstance(text, Message) else text for text in texts]


def stored(texts: Iterable[str]) -> list[object]:
    """Return messages as plain data for JSON. A plain sentence stays as it is."""
    return [text.to_dict() if isinstance(text, Message) else text for text in texts]


def restored(records: Iterable[Mapping[str, Any] | str]) -> list[Message]:
    return [Message.from_dict(record) for record in records]


def _filled(template: str, values: Mapping[str, object], voice: Voice) -> str:
    def field(match: re.Match[str]) -> str:
        if match[1] not in values:
            return match[0]
        match value := values[match[1]]:
            case Message():
                return value.worded(voice)
            case Setting():
                return value.worded(voice.front_end)
            case Amount():
                return voice.amount(value)
        return format(value, match[2] or "")

    return _FIELD.sub(field, template) if values else template


def _stored(value: object) -> object:
    if isinstance(value, Message):
        return {"Message": value.to_dict()}
    return {type(value).__name__: asdict(value)} if isinstance(value, Setting | Amount) else value


def _restored(value: object) -> object:
    match value:
        case {"Message": content}:
            return Message.from_dict(content)
        case {"Setting": content}:
            return Setting(**content)
        case {"Amount": content}:
            return Amount(**content)
    return value


def _as_argument(text: str) -> str:
    """Quote text so that it can be pasted into a shell."""
    if re.fullmatch(r"[\w.,:+/=-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def _as_yaml(value: SettingValue) -> str:
    import yaml

    text = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10_000)
    return text.strip()[1:-1]
