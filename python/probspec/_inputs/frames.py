"""Hands the columns of a pandas or polars DataFrame to the native module, a whole column at a time."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError

if TYPE_CHECKING:
    from probspec._core import Column, Reading

# Up to here a double holds every whole number. Larger ones are identifiers, and go as text.
_EXACT_INTEGERS = 2**53


def columns(frame: Any, how: Reading) -> list[Column]:
    """Columns of lists, arrays and the like are left out, unless an option names them."""
    if not _inputs.is_frame(frame):
        hint = "call load_log(path)" if isinstance(frame, str) else "for lists of steps call Log(episodes)"
        raise InputError(f"expected a DataFrame of pandas or polars, not {_inputs.kind_of(frame)}; {hint}")
    if _inputs.is_from(frame, "pandas", "DataFrame"):
        read = [
            (name, _of_pandas(name, cells, name == how.get("order"))) for name, cells in _with_index(frame)
        ]
    else:
        every = frame.lazy().collect().get_columns()
        read = [(cells.name, _of_polars(cells, cells.name == how.get("order"))) for cells in every]
    for name, column in read:
        if column is None and name in (
            how.get("episode"),
            how.get("order"),
            how.get("by"),
            *how.get("event", ()),
        ):
            raise InputError(f"the cells of column {name!r} are containers, not single values")
    return [column for _, column in read if column is not None]


def _with_index(frame: Any) -> Iterator[tuple[str, Any]]:
    """A level of the index counts as a column if it has a name of its own, or holds times."""
    for level, name in enumerate(frame.index.names):
        cells = frame.index.get_level_values(level)
        if name is None and cells.dtype.kind in "mM":
            name = "time"
        if name is not None and name not in frame.columns:
            yield str(name), cells.to_series()
    for name, cells in frame.items():
        yield (
            "_".join(str(part) for part in name if part != "") if isinstance(name, tuple) else str(name),
            cells,
        )


def _numeric(name: str, values: Any) -> Column:
    return name, np.ascontiguousarray(values, dtype=np.float64), _inputs.integers([]), []


def _coded(name: str, codes: Any, texts: list[str]) -> Column:
    return name, np.zeros(0), _inputs.integers(codes), texts


def _widened(values: Any) -> Any:
    """A float32 of 0.1 becomes the double 0.1, as in a CSV file, so that `x<=0.1` holds of it."""
    if values.dtype.itemsize == 8:
        return values
    wide = values.astype(np.float64)
    with np.errstate(all="ignore"):
        scale = 10 ** (np.finfo(values.dtype).precision - 1 - np.floor(np.log10(abs(wide))))
        short = np.round(wide * scale) / scale
        return np.where((scale > 1) & (short.astype(values.dtype) == values), short, wide)


def _of_pandas(name: str, cells: Any, orders: bool) -> Column | None:
    pandas = sys.modules["pandas"]
    if orders and getattr(cells.dtype, "ordered", False):
        return _numeric(name, cells.cat.codes.where(cells.notna()))
    if cells.dtype == object:
        cells = cells.infer_objects()
    elif isinstance(cells.dtype, pandas.SparseDtype):
        cells = cells.sparse.to_dense()
    kind = cells.dtype.kind
    if kind == "m":
        return _numeric(name, cells.dt.total_seconds().to_numpy(dtype=float, na_value=np.nan))
    if kind == "f":
        return _numeric(name, _widened(cells.to_numpy(dtype=f"f{cells.dtype.itemsize}", na_value=np.nan)))
    if kind in "iu":
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        if not (np.abs(values) >= _EXACT_INTEGERS).any():
            return _numeric(name, values)
    try:
        codes, distinct = pandas.factorize(cells)
    except (TypeError, NotImplementedError):
        return None
    if isinstance(distinct.dtype, pandas.CategoricalDtype):
        distinct = distinct.astype(distinct.dtype.categories.dtype)
    if isinstance(distinct.dtype, pandas.PeriodDtype):
        distinct = distinct.to_timestamp()
    if distinct.dtype.kind == "M":
        times = pandas.DatetimeIndex(distinct)
        times = times if times.tz is None else times.tz_convert(None)
        return _coded(name, codes, _time_texts(times.to_numpy()))
    if distinct.inferred_type == "boolean":
        return _coded(name, codes, ["true" if value else "false" for value in distinct])
    return _coded(name, codes, list(map(str, distinct.tolist())))


def _time_texts(times: Any) -> list[str]:
    """ISO 8601, as short as loses nothing. Times with a zone are given in UTC."""
    unit = next((u for u in ("D", "s", "ms", "us") if (times.astype(f"M8[{u}]") == times).all()), "ns")
    texts: list[str] = np.datetime_as_string(times, unit=unit).tolist()  # type: ignore[call-overload]
    return texts


def _of_polars(cells: Any, orders: bool) -> Column | None:
    polars = sys.modules["polars"]
    name, kind = cells.name, cells.dtype
    if kind.is_nested() or kind in (polars.Object, polars.Binary):
        return None
    if orders and kind == polars.Enum:
        return _numeric(name, cells.to_physical().cast(polars.Float64).to_numpy())
    if kind == polars.Duration:
        return _numeric(name, cells.to_numpy() / np.timedelta64(1, "s"))
    if kind == polars.Time:
        return _numeric(name, cells.to_physical().cast(polars.Float64).to_numpy() / 1e9)
    if kind.is_float():
        return _numeric(name, _widened(cells.to_numpy()))
    if kind.is_numeric():
        values = cells.cast(polars.Float64).to_numpy()
        if not (np.abs(values) >= _EXACT_INTEGERS).any():
            return _numeric(name, values)
    if kind.is_temporal():
        times, codes = np.unique(cells.to_numpy(), return_inverse=True)
        return _coded(
            name, np.where(cells.is_null().to_numpy(), -1, codes), _time_texts(times[~np.isnat(times)])
        )
    texts = cells.cast(polars.String)
    distinct = texts.drop_nulls().unique(maintain_order=True)
    codes = texts.cast(polars.Enum(distinct)).to_physical().cast(polars.Int64).fill_null(-1)
    return _coded(name, codes.to_numpy(), distinct.to_list())
