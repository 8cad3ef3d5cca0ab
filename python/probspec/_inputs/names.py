"""Finds states and actions by their numbers or names."""

from __future__ import annotations

import enum
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import is_integer, kind_of

_AMBIGUOUS = -1


def text(name: Any) -> str:
    """The spelling under which names match, so that 3, 3.0 and "3" are one, as after CSV or JSON."""
    name = _inputs.hashable(name)
    return str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)


def loosely(name: Any) -> str:
    """The spelling under which names match that differ only in case or in the spaces around them."""
    return text(name).strip().casefold()


def matched_loosely(keys: Sequence[Any], names: Sequence[Any]) -> list[Any]:
    """The keys, with each that is no name replaced by the one unused name that it matches loosely."""
    known, used = set(map(text, names)), set(map(text, keys))
    unused = defaultdict(list)
    for name in names if used - known else ():
        if text(name) not in used:
            unused[loosely(name)].append(name)
    return [
        near.pop() if text(key) not in known and len(near := unused[loosely(key)]) == 1 else key
        for key in keys
    ]


class Names:
    """The states or the actions of a model.

    Args:
        noun: "state" or "action".
        count: How many there are. They are numbered from 0.
        keys: Their names, if they have any.
        keyed: The names come from an index or from the keys of a dict. A whole number is then a name in the
            first place, and else a position.
    """

    def __init__(self, noun: str, count: int, keys: Sequence[Any] = (), keyed: bool = False) -> None:
        self.noun, self.count, self.keys = noun, count, list(keys)
        self.texts = [text(key) if keyed else str(key) for key in keys]
        self.named = any(name != str(number) for number, name in enumerate(self.texts))
        self.numbers_are_names = keyed and self.named and any(map(is_integer, keys))
        self.has_numerals = self.named and any(text(key).lstrip("-").isdecimal() for key in keys)
        # Some name is the position of another, so numbers that count as positions cannot also be names.
        self.numbers_clash = (self.has_numerals and not self.numbers_are_names) and any(
            self._position(text(key)) not in (None, number) for number, key in enumerate(keys)
        )
        self._told = False
        self._index: dict[str, int] = {}
        for number, key in enumerate(keys if self.named else ()):
            for name in {text(key), self.texts[number], *([key.name] if isinstance(key, enum.Enum) else [])}:
                self._index[name] = _AMBIGUOUS if name in self._index else number

    @classmethod
    def given(cls, noun: str, count: int, names: Any) -> Names:
        """From an argument such as `state_names`."""
        if names is None:
            return cls(noun, count)
        if isinstance(names, Mapping) or _inputs.is_series(names):
            names = _in_order(names)
        is_listed = _inputs.is_collection(names) or isinstance(names, str)
        if _inputs.is_frame(names) or isinstance(names, set | frozenset) or not is_listed:
            raise InputError(
                f"the {noun} names must be a list, in the order of the {noun}s, not {kind_of(names)}"
            )
        if len(keys := list(names)) != count:
            raise InputError(f"there are {len(keys)} {noun} names for {count} {noun}s")
        return cls(noun, count, keys)

    def name(self, number: int) -> str:
        return self.texts[number] if self.texts else str(number)

    def by_name(self, key: Any) -> int | None:
        """Never by position, if there are names."""
        if not self.named:
            return self.find(key)
        if (number := self._index.get(text(key))) == _AMBIGUOUS:
            raise InputError(f"several {self.noun}s are named {text(key)!r}")
        return number

    def find(self, key: Any) -> int | None:
        """The number of what has this name or number; None if there is none."""
        position = self._position(key)
        if not self.named or (is_integer(key) and position is not None and not self.has_numerals):
            return position
        named = self.by_name(key)
        if not is_integer(key):
            return position if named is None and not self.has_numerals else named
        found = named if position is None or (self.numbers_are_names and named is not None) else position
        if position not in (None, named) and (named is not None or self.numbers_are_names) and not self._told:
            self._told = True
            taken = "a position, from 0" if found == position else "a name, not for a position"
            warn(
                f"the {self.noun}s are named by numbers, and {self.noun} {key} is taken for {taken}; as "
                f'text, such as "{key}", it is always a name'
            )
        return found

    def _position(self, key: Any) -> int | None:
        if isinstance(key, enum.Enum):
            key = key.value
        elif isinstance(key, str):
            key = int(key) if key.isdecimal() else None
        elif isinstance(key, np.ndarray | np.generic):
            key = key.tolist()
        whole = isinstance(key, int) or (isinstance(key, float) and key.is_integer())
        return int(key) if whole and 0 <= key < self.count else None

    def require(self, key: Any, what: str) -> int:
        if (number := self.find(key)) is None:
            raise InputError(f"{what} names {self.noun} {_inputs.hashable(key)!r}, but {self}")
        return number

    def align(self, keys: Sequence[Hashable], what: str) -> list[int]:
        """The numbers for an index or for headings.

        If they are as many as there are here, and none of them matches a name, their order must do.
        """
        found = [self.by_name(key) for key in keys]
        if None in found and self.named:
            found = [self.by_name(key) for key in matched_loosely(keys, self.keys)]
        none_match = all(number is None for number in found)
        if None in found and not self.numbers_are_names:
            found = [
                self._position(key) if self.has_numerals or number is None else number
                for key, number in zip(keys, found, strict=True)
            ]
        if (
            None in found
            and len(keys) == self.count
            and (not self.named or none_match or list(keys) == list(range(self.count)))
        ):
            warn(
                f"{what} names {self.noun} {keys[found.index(None)]!r}, but {self}, so it is taken in its "
                f"own order; give both the same names, or pass .to_numpy()"
            )
            return list(range(self.count))
        if None in found:
            raise InputError(f"{what} names {self.noun} {keys[found.index(None)]!r}, but {self}")
        if len(set(found)) < len(found):
            twice = np.flatnonzero(np.bincount(np.array(found)) > 1)[0]
            raise InputError(f"{what} names {self.noun} {self.name(twice)} twice")
        return [number for number in found if number is not None]

    def __str__(self) -> str:
        if not self.named:
            return f"the {self.noun}s are 0 to {self.count - 1}"
        return f"the {self.noun}s are {', '.join(self.texts[:12])}{', ...' if self.count > 12 else ''}"


def _in_order(names: Any) -> list[Any]:
    """From number to name, or from name to number. Otherwise a dict's keys, and a Series' values."""
    pairs = list(names.items())
    for number, name in ((0, 1), (1, 0)):
        if all(is_integer(pair[number]) for pair in pairs) and {p[number] for p in pairs} == {
            *range(len(pairs))
        }:
            return [pair[name] for pair in sorted(pairs, key=lambda pair: pair[number])]
    return list(names)
