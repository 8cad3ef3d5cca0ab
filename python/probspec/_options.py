"""Checks keywords by their kinds in the table of options, and sorts them into the library's records."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from probspec import _core, _inputs
from probspec._errors import InputError
from probspec._inputs import Constants

if TYPE_CHECKING:
    from probspec._core import Reading, Record


class Option(NamedTuple):
    name: str
    kind: str
    placeholder: str
    default: str
    commands: tuple[str, ...]


KEYWORDS = {row[0].replace("-", "_"): Option(*row) for row in _core.option_table() if "python" in row[4]}
_LOAD_FIELDS = ("env", "episode", "event", "order", "where", "by", "initial", "normalize", "default_action")
FILE_KEYWORDS = ("const", "pos_const", "neg_const", "label", "pos_where", "neg_where", *_LOAD_FIELDS)
# These take objects, which the functions that have them look at. Job checks the limits.
_UNCHECKED = ("pos", "neg", "unlabelled", "ask", "threads", "timeout", "memory_limit")


def checked(keywords: Mapping[str, Any]) -> Record:
    """The options among the keywords, as the native module takes them. Those that are None are left out."""
    return {
        name: _checked_value(name, value)
        for name, value in keywords.items()
        if name in KEYWORDS and name not in _UNCHECKED and value is not None
    }


def learn_options(options: Record) -> Record:
    """The LearnOptions in checked options. Raises InputError if one is out of range, or two conflict."""
    record = {name: options[name] for name in _core.default_options() if name in options}
    record["given"] = {name: name in options for name in ("max_size", "delta", "operators")}
    if "operators" in record:
        record["operators"] = _core.parse_operators(",".join(record["operators"]))
    _core.validate(record)
    return record


def load_options(options: Record) -> Reading:
    """The LoadOptions in checked options."""
    definitions = {"constants": options.get("const", []), "labels": options.get("label", [])}
    return definitions | {name: options[name] for name in _LOAD_FIELDS if name in options}


def reading(constants: Constants | None, labels: Mapping[str, str] | None, **others: Any) -> Reading:
    """The LoadOptions of `load` and its like. The `others` are keywords, and None leaves their default."""
    expressions = _inputs.label_items(labels)
    _require_expressions(expressions)
    definitions = {"constants": _inputs.constant_definitions(constants), "labels": expressions}
    return load_options(checked(others)) | definitions


def file_path(name: str, value: object) -> str:
    if isinstance(value, str | bytes | os.PathLike):
        path = os.fsdecode(value)
        if not path or "\0" in path:
            raise InputError(f"{name} cannot be {path!r}")
        return path
    advice = ""
    if name == "env":
        advice = "; with an Mdp, make each chain by mdp.induce(policy)"
    elif _inputs.is_frame(value):
        advice = "; for a DataFrame call Log.from_dataframe(frame) or Chain(frame)"
    raise _wrong_type(name, "the path of a file", value, advice)


def _require_expressions(labels: Iterable[tuple[str, object]]) -> None:
    for name, expression in labels:
        if not isinstance(expression, str):
            raise InputError(
                f'for a file or a DataFrame, label "{name}" must be a PRISM expression such as "s=7"'
            )


def _wrong_type(name: str, expected: str, value: object, advice: str = "") -> InputError:
    return InputError(f"{name} must be {expected}, not {type(value).__name__}{advice}")


def _checked_value(name: str, value: Any) -> Any:
    option = KEYWORDS[name]
    match option.kind:
        case "flag":
            is_word_for_off = isinstance(value, str) and value.lower() in ("false", "no", "off", "0")
            if is_word_for_off or (isinstance(value, Iterable) and not isinstance(value, str)):
                raise _wrong_type(name, "True or False", value)
            return bool(value)
        case "choice":
            choices = option.placeholder.split("|")
            if str(value) not in choices:
                raise InputError(f"{name} cannot be {value!r}; choose from {', '.join(map(repr, choices))}")
            return str(value)
        case "text":
            if not isinstance(value, str):
                raise _wrong_type(
                    name, "an expression as text" if option.placeholder == "EXPR" else "text", value
                )
        case "names":
            return _names(name, value)
        case "definitions":
            return _definitions(name, value)
        case "path":
            return file_path(name, value)
    return value  # The native module checks the types and ranges of numbers.


def _names(name: str, value: Any) -> list[str]:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    if not isinstance(value, Iterable) or hasattr(value, "columns"):
        raise _wrong_type(name, "a list of names", value)
    names = list(value)
    for item in names:
        if not isinstance(item, str):
            raise _wrong_type(f"each of {name}", "a name", item)
    # The order of a set differs from run to run, and that of the propositions settles ties.
    return sorted(names) if isinstance(value, set | frozenset) else names


def _definitions(name: str, value: Any) -> list[tuple[str, str]]:
    is_label = name == "label"
    if isinstance(value, str) and not is_label:
        return _inputs.constant_definitions(value)
    if isinstance(value, list | tuple) and not value:
        return []
    if not hasattr(value, "items") or hasattr(value, "columns"):
        example = '{"done": "s=7"}' if is_label else '{"N": 5}'
        raise _wrong_type(name, f"a dict such as {example}", value)
    named = dict(value.items())
    for key in named:
        if not isinstance(key, str):
            raise _wrong_type(f"each key of {name}", "a name", key)
    if not is_label:
        return _inputs.constant_definitions(named)
    _require_expressions(named.items())
    return list(named.items())
