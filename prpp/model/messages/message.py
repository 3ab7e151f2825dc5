"""A sentence that knows its code and its values."""

import pkgutil
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

_TEMPLATES: dict[str, "Template"] = {}


class Message(str):
    """Reads as its English sentence. Code asks for its `code` and `values`, never for its words."""

    code: str
    values: Mapping[str, Any]

    def __new__(cls, text: str, code: str, values: Mapping[str, Any]) -> "Message":
        """Messages are made by calling a `Template`."""
        message = super().__new__(cls, text)
        message.code, message.values = code, values
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (str(self), self.code, self.values)


class Template:
    """A kind of message. Its wording is a format string, or a function of the values.

    A value is a text, a number, a truth value, None, a Message, or a list of these. The code and
    the values' names are stored in users' files, so they must not change.
    """

    def __init__(self, code: str, wording: str | Callable[..., str]) -> None:
        if code in _TEMPLATES:
            raise ValueError(f"Two templates have the code '{code}'.")
        self.code, self.wording = code, wording
        _TEMPLATES[code] = self

    def __call__(self, **values: Any) -> Message:
        """The message with these values."""
        words = self.wording.format if isinstance(self.wording, str) else self.wording
        return Message(words(**values), self.code, values)

    def made(self, text: str) -> bool:
        """Whether a text is a message of this kind."""
        return isinstance(text, Message) and text.code == self.code


# A sentence with no code of its own, as earlier releases stored them.
FREE_TEXT = Template("text", "{text}")


def as_message(text: str) -> Message:
    """A message as it is, or a plain sentence as free text."""
    return text if isinstance(text, Message) else FREE_TEXT(text=text)


def message_record(text: str) -> dict[str, Any]:
    """A message as JSON can hold it, with its sentence for a reader that lacks the code."""
    message = as_message(text)
    if FREE_TEXT.made(message):
        return {"code": message.code, "values": {}, "text": str(message)}
    values = {name: _plain(value) for name, value in message.values.items()}
    return {"code": message.code, "values": values, "text": str(message)}


def message_from(record: str | Mapping[str, Any]) -> Message:
    """The message in a record or in an earlier release's sentence, in today's words."""
    if isinstance(record, str):
        return as_message(record)
    code, text = str(record["code"]), str(record["text"])
    if code == FREE_TEXT.code:
        return as_message(text)
    values = {name: _restored(value) for name, value in record["values"].items()}
    _declare_all_templates()
    try:
        return _TEMPLATES[code](**values)
    except (LookupError, TypeError, ValueError):  # The code is unknown, or took other values.
        return Message(text, code, values)


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return message_record(value)
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(item) for item in value]
    return message_from(value) if isinstance(value, dict) else value


@cache
def _declare_all_templates() -> None:
    for topic in pkgutil.iter_modules([str(Path(__file__).parent)]):
        import_module(f"{__package__}.{topic.name}")
