"""Turns users' containers into the arrays that the native module takes, and whose values it checks.

For chains and MDPs: `matrices`, `states` and `names`; `gymnasium` and `storm` for those packages' models; and
`estimates` for a chain from episodes. For logs: `frames` for DataFrames; `episodes` for other containers,
which `steps` takes apart and `recorder` judges. This file holds what they share.

SciPy, pandas and polars are optional, so their objects are recognised without importing them.
"""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from probspec import _core
from probspec._errors import InputError

if TYPE_CHECKING:
    from probspec._core import Definitions, Rows

StrPath: TypeAlias = str | os.PathLike[str]
Constants: TypeAlias = Mapping[str, object] | str
Labels: TypeAlias = Mapping[str, Iterable[Any] | int | Callable[..., object]]
# Reports input with two readings: `warn` where programs rely on one of them, and else `refuse`.
Doubt: TypeAlias = Callable[[str], None]


def refuse(message: str) -> NoReturn:
    raise InputError(message)


def is_sparse(matrix: object) -> bool:
    return hasattr(type(matrix), "tocsr")


def is_from(value: object, package: str, *kinds: str) -> bool:
    """Whether the value is an instance of one of the package's classes with these names."""
    return any(k.__name__ in kinds and k.__module__.partition(".")[0] == package for k in type(value).__mro__)


def is_frame(value: object) -> bool:
    return is_from(value, "pandas", "DataFrame") or is_from(value, "polars", "DataFrame", "LazyFrame")


def is_series(value: object) -> bool:
    """Only pandas' Series has an index; that of polars is a plain sequence."""
    return is_from(value, "pandas", "Series")


def is_collection(value: object) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )


def is_bool(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def is_missing(value: object) -> bool:
    """None, NaN, or the NA of pandas."""
    return (
        value is None
        or (isinstance(value, float | np.floating) and value != value)
        or (type(value).__name__ == "NAType")
    )


def kind_of(value: object) -> str:
    """The value's type for a message, such as "a list"."""
    name = type(value).__name__
    return (
        "None" if value is None else f"{'an' if name[0] in 'aeiouAEIO' or name == 'ndarray' else 'a'} {name}"
    )


def frame_columns(frame: Any) -> list[tuple[Any, NDArray[Any]]]:
    """The headings of a DataFrame, each with its cells."""
    if is_from(frame, "pandas", "DataFrame"):
        return [(heading, column.to_numpy()) for heading, column in frame.items()]
    return [(column.name, column.to_numpy()) for column in frame.lazy().collect().get_columns()]


def frame_index(frame: Any) -> list[Any] | None:
    """The names of the rows of a DataFrame or Series; None if it has only the default numbering."""
    if not is_from(frame, "pandas", "DataFrame", "Series"):
        return None
    keys: list[Any] = frame.index.tolist()
    return None if frame.index.name is None and keys == list(range(len(keys))) else keys


def hashable(value: Any) -> Any:
    """Arrays, lists and dicts as tuples, so that equal observations are equal keys."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(hashable, value))
    if isinstance(value, dict):
        return tuple((key, hashable(value[key])) for key in sorted(value, key=str))
    return value


def accepts(function: Callable[..., object], count: int, **keywords: object) -> bool | None:
    """Whether the function can be called with so many arguments; None if it does not tell."""
    try:
        inspect.signature(function).bind(*range(count), **keywords)
    except TypeError:
        return False
    except ValueError:
        return None
    return True


def numbers(values: Any, what: str) -> NDArray[np.float64]:
    try:
        if isinstance(values, Mapping | set | frozenset | str | os.PathLike) or values is None:
            raise TypeError(f"it is {kind_of(values)}")
        array = np.ma.filled(values, 0) if isinstance(values, np.ma.MaskedArray) else np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} is not an array of real numbers: {error}") from None


def whole_number(value: Any, what: str, least: int) -> int:
    if not (is_integer(value) or (isinstance(value, float) and value.is_integer())) or value < least:
        raise InputError(f"{what} must be a whole number of {least} or more, not {value!r}")
    return int(value)


def flag(value: object, what: str) -> bool:
    if not is_bool(value) and not (is_integer(value) and value in (0, 1)):
        raise InputError(f"{what} must be True or False, not {value!r}")
    return bool(value)


def executor_of(given: Any) -> Executor:
    """Dask's Client has futures of another kind, but gives an executor."""
    if not isinstance(given, type) and hasattr(given, "get_executor"):
        given = given.get_executor()
    if isinstance(given, type) or not hasattr(given, "submit"):
        raise InputError(
            f"executor must be a concurrent.futures.Executor, such as ProcessPoolExecutor(4), not {given!r}"
        )
    return cast(Executor, given)


def sorted_entries(count: int, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> Rows:
    """Compressed rows from entries in the order of their rows, of which there are `count`."""
    starts = np.searchsorted(integers(rows), np.arange(count + 1))
    return integers(starts), integers(columns), np.ascontiguousarray(values, dtype=np.float64)


def integers(values: ArrayLike) -> NDArray[np.int64]:
    return np.ascontiguousarray(values, dtype=np.int64)


def label_items(labels: Any) -> list[tuple[str, Any]]:
    if labels is None:
        return []
    if not isinstance(labels, Mapping) or not all(isinstance(name, str) for name in labels):
        raise InputError('labels must map names to where they hold, such as {"goal": [3, 7]}')
    return list(labels.items())


def constant_definitions(constants: Constants | None) -> Definitions:
    if isinstance(constants, str):
        return _core.parse_constants(constants)
    given: Any = {} if constants is None else constants
    if not (isinstance(given, Mapping) or is_series(given)) or not all(
        isinstance(n, str) for n in dict(given)
    ):
        raise InputError(f'constants must be a dict such as {{"N": 16}}, not {kind_of(constants)}')
    return [(name, _constant_text(name, value)) for name, value in given.items()]


def _constant_text(name: str, value: object) -> str:
    if is_bool(value):
        return "true" if value else "false"
    if isinstance(value, range):
        if not value:
            raise InputError(f"the range of constant {name} is empty")
        return f"{min(value)}:{abs(value.step)}:{max(value)}"
    if is_collection(value):
        raise InputError(
            f'constant {name} is {kind_of(value)}; give one value, a range, or text such as "0:0.1:1"'
        )
    return str(value)
