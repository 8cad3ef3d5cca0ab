"""Transition matrices in all their containers, as compressed rows."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import integers, is_sparse, kind_of
from probspec._inputs.names import Names, loosely, matched_loosely, text

if TYPE_CHECKING:
    from probspec._core import Rows

_EDGE_HEADINGS = (
    ("from", "to"),
    ("from_state", "to_state"),
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("state", "next_state"),
    ("state", "next"),
)
_AS_EDGES = "an edge list has just the columns from, to and probability"
_TOTALS = ("all", "total")


class Matrix(NamedTuple):
    rows: Rows
    states: Names
    has_own_names: bool = False


class Moves(NamedTuple):
    """The rows of an MDP: `state * actions.count + action`."""

    rows: Rows
    states: Names
    actions: Names
    has_own_names: bool = False


class _Entries(NamedTuple):
    """A matrix with named rows and columns. Entry i lies in `row_keys[rows[i]]`, and so on."""

    row_keys: list[Any]
    column_keys: list[Any]
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    values: NDArray[np.float64]
    is_grid: bool = False  # Its rows and columns have an order, which those of a list of moves lack.


def chain_matrix(matrix: Any, state_names: Any) -> Matrix:
    if isinstance(matrix, str | os.PathLike):
        raise InputError("the matrix is text or a path; to read a file call load(path)")
    is_list = isinstance(matrix, list | tuple) and matrix and all(map(_is_keyed, matrix))
    if is_list or _inputs.is_frame(matrix) or _is_keyed(matrix):
        entries = _square(_listed_rows(matrix) if is_list else _entries(matrix, "the matrix"))
        states = _OwnNames("state", [*entries.row_keys, *entries.column_keys], state_names)
        rows, columns = states.numbers(entries.row_keys), states.numbers(entries.column_keys)
        compressed = _compress(states.count, rows[entries.rows], columns[entries.columns], entries.values)
        return Matrix(compressed, states, states.named)
    matrix = matrix if is_sparse(matrix) else _inputs.numbers(matrix, "the matrix")
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        hint = "; with actions, call Mdp(P).induce(policy)" if len(shape) == 3 else ""
        raise InputError(f"the matrix must be square with one row or more, but its shape is {shape}{hint}")
    return Matrix(_rows(matrix), Names.given("state", shape[0], state_names))


def _is_keyed(value: object) -> bool:
    return not is_sparse(value) and (isinstance(value, Mapping) or _inputs.is_series(value))


def _rows(matrix: Any) -> Rows:
    if is_sparse(matrix):
        csr = matrix.tocsr()
        values = np.ascontiguousarray(_inputs.numbers(csr.data, "the matrix"))
        return integers(csr.indptr), integers(csr.indices), values
    rows, columns = np.nonzero(matrix)
    return _inputs.sorted_entries(matrix.shape[0], rows, columns, matrix[rows, columns])


def _compress(count: int, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> Rows:
    order = np.argsort(rows, kind="stable")
    return _inputs.sorted_entries(count, rows[order], columns[order], values[order])


def _listed_rows(rows: Sequence[Any]) -> _Entries:
    """Series, and dicts that go by name, are the rows of a table. Dicts that go by number list the moves."""
    if all(map(_inputs.is_series, rows)):
        return _entries(sys.modules["pandas"].DataFrame(list(rows)).reset_index(drop=True), "the matrix")
    entries = _entries(dict(enumerate(rows)), "the matrix")
    return entries._replace(is_grid=not all(text(key).isdecimal() for key in entries.column_keys))


def _entries(matrix: Any, what: str) -> _Entries:
    if _inputs.is_frame(matrix):
        return _frame_entries(matrix, what)
    triples, sources = [], []
    for source, row in matrix.items():
        if _is_keyed(row):
            sources.append(source)
            triples += [(source, target, value) for target, value in row.items()]
        elif isinstance(source, tuple) and len(source) == 2 and not _inputs.is_collection(row):
            triples.append((*source, row))
        else:
            raise InputError(
                f"{what} as a dict must map each state to a dict of next states and probabilities, but "
                f"{source!r} maps to {kind_of(row)}"
            )
    starts, ends, values = ([triple[part] for triple in triples] for part in range(3))
    return _edges(starts, ends, values, what, sources)


def _edges(sources: Any, targets: Any, values: Any, what: str, first: Sequence[Any] = ()) -> _Entries:
    rows = {key: number for number, key in enumerate(dict.fromkeys([*first, *sources]))}
    columns = {key: number for number, key in enumerate(dict.fromkeys(targets))}
    places = integers([rows[key] for key in sources]), integers([columns[key] for key in targets])
    if (shares := _inputs.numbers(values, what)).ndim != 1:
        raise InputError(f"{what} must hold one number for each move")
    return _Entries(list(rows), list(columns), *places, shares)


def _frame_entries(frame: Any, what: str) -> _Entries:
    """An empty cell is 0, as `pivot` leaves it."""
    columns, index = _inputs.frame_columns(frame), _inputs.frame_index(frame)
    headings = [heading for heading, _ in columns]
    cells_of = {loosely(heading).replace(" ", "_"): cells for heading, cells in columns}
    for source, target in _EDGE_HEADINGS if len(columns) == len(cells_of) == 3 else ():
        if (
            source in cells_of
            and target in cells_of
            and set(map(text, index or ())) != set(map(text, headings))
        ):
            return _edges(
                cells_of.pop(source).tolist(), cells_of.pop(target).tolist(), cells_of.popitem()[1], what
            )
    if len(columns) == 1 and index and frame.index.nlevels == 2 and not isinstance(headings[0], tuple):
        return _edges([key[0] for key in index], [key[1] for key in index], columns[0][1], what)
    if index is None and columns and len(columns[0][1]) and _holds_row_names(columns[0][1], headings):
        index, headings, columns = columns[0][1].tolist(), headings[1:], columns[1:]
    if not columns or not len(columns[0][1]):
        raise InputError(f"{what} is empty")
    dense = np.zeros((len(columns[0][1]), len(columns)))
    for number, (heading, cells) in enumerate(columns):
        if cells.dtype.kind not in "biuf":
            cells = np.array([_cell(cell) for cell in cells])
        if cells.dtype.kind not in "biufO":
            raise InputError(
                f"column {heading!r} of {what} holds no numbers; {_AS_EDGES}, and for a table with a row "
                "for each step call Log.from_dataframe(frame)"
            )
        dense[:, number] = _inputs.numbers(cells, f"column {heading!r} of {what}")
    dense[np.isnan(dense)] = 0
    index, headings = _with_default_axis(frame, index, headings, len(dense))
    for keys, noun in ((index, "row"), (headings, "column")):
        if len(names := list(map(text, keys))) > len(set(names)):
            raise InputError(f"{what} has the {noun} {next(n for n in names if names.count(n) > 1)!r} twice")
    if text(headings[-1]).lower() in _TOTALS and np.allclose(dense[:, :-1].sum(axis=1), dense[:, -1]):
        raise InputError(f"column {headings[-1]!r} of {what} holds totals; leave the margins out")
    rows, places = np.nonzero(dense)
    return _Entries(index, headings, rows, places, dense[rows, places], is_grid=True)


def _holds_row_names(cells: NDArray[Any], headings: list[Any]) -> bool:
    """Whether the first column is an index that became a column, as in polars or after a trip through CSV."""
    if isinstance(cells[0], str):
        return True
    first, *numerals = [text(heading).lstrip("-").isdecimal() for heading in headings]
    if first or not numerals or not all(numerals) or cells.dtype.kind not in "iu":
        return False
    is_index = loosely(headings[0]) in ("", "unnamed: 0", "index", "state", "from")
    return is_index or len(cells) == len(numerals)


def _with_default_axis(
    frame: Any, index: list[Any] | None, headings: list[Any], rows: int
) -> tuple[list[Any], list[Any]]:
    """In a square frame, the default numbering of one axis yields to other numbers on the other."""
    numbering = list(range(rows))
    columns_are_default = headings == numbering and getattr(frame.columns, "name", None) is None
    named = headings if index is None else index if columns_are_default else None
    if named is not None and len(headings) == rows:
        own, default = set(map(text, named)), set(map(str, numbering))
        if own != default and own & default:
            warn(
                f"one axis of the matrix is numbered from 0 and the other is not, "
                f"so both are taken as {named[0]!r}, ..."
            )
            return named, named
    return numbering if index is None else index, headings


def _cell(cell: Any) -> Any:
    return 0 if _inputs.is_missing(cell) else str(cell) if _inputs.is_collection(cell) else cell


def _square(entries: _Entries) -> _Entries:
    """In a grid, rows and columns that share no name, and are equally many, can only correspond by order."""
    rows, columns = entries.row_keys, entries.column_keys
    if not rows:
        raise InputError("the matrix is empty")
    if (matched := matched_loosely(columns, rows)) != columns:
        column, row = next(pair for pair in zip(columns, matched, strict=True) if pair[0] != pair[1])
        warn(
            f"column {column!r} of the matrix is taken for the state of row {row!r}; give both the same name"
        )
        return entries._replace(column_keys=matched)
    if not entries.is_grid or set(map(text, rows)) & set(map(text, columns)):
        return entries
    unnamed = [keys == list(range(len(keys))) for keys in (rows, columns)]
    if len(rows) != len(columns):
        if any(unnamed):
            raise InputError(
                f"the matrix has {len(rows)} rows and {len(columns)} columns; name both to match them; "
                + _AS_EDGES
            )
        return entries
    if not any(unnamed) and len(rows) > 1:
        warn(
            f"the rows ({rows[0]!r}, ...) and the columns ({columns[0]!r}, ...) of the matrix share no name, "
            "so the columns are taken for the rows' states in order; give both the same names"
        )
    elif not any(unnamed):
        return entries
    keys = columns if unnamed[0] else rows
    return entries._replace(row_keys=keys, column_keys=keys)


class _OwnNames(Names):
    """The names in a container. The caller's `given` names put them in another order, or replace them.

    With `by_number`, names that are the numbers from 0 take that order, as arrays of actions presume.
    """

    def __init__(self, noun: str, keys: Iterable[Any], given: Any, by_number: bool = False) -> None:
        first: dict[str, Any] = {}
        for key in keys:
            first.setdefault(text(key), key)
        if by_number and set(first) == set(map(str, range(len(first)))):
            first = {str(number): number for number in range(len(first))}
        shown = list(first.values()) if given is None else Names.given(noun, len(first), given).keys
        super().__init__(noun, len(first), shown, keyed=given is None)
        order = list(map(text, shown)) if set(map(text, shown)) == set(first) else first
        self._numbers = {name: number for number, name in enumerate(order)}

    def numbers(self, keys: Iterable[Any]) -> NDArray[np.int64]:
        """For keys of the container."""
        return integers([self._numbers[text(key)] for key in keys])


def mdp_moves(P: Any, layout: str | None, actions: Any, state_names: Any) -> Moves:
    if not isinstance(layout, str | None) or layout not in (None, "state", "action"):
        raise InputError(f'layout must be "state" or "action", not {layout!r}')
    if isinstance(P, str | os.PathLike) or hasattr(type(P), "unwrapped"):
        raise InputError(f"P is {kind_of(P)}; call load_mdp(path) or Mdp.from_gymnasium(env)")
    if _is_keyed(P) and not _inputs.is_series(P):
        if layout == "action" or (layout is None and not any(map(_is_keyed, P.values()))):
            if not any(_inputs.is_frame(matrix) or _is_keyed(matrix) for matrix in P.values()):
                order = _OwnNames("action", P, actions, by_number=True)
                matrices = list(P.values())
                listed = [matrices[i] for i in np.argsort(order.numbers(list(P)))]
                return mdp_moves(listed, "action", order.keys, state_names)
            return _named_moves(dict(P), actions, state_names)
        return _named_moves(_by_action(P), actions, state_names, list(P))
    if _inputs.is_frame(P) or _inputs.is_series(P):
        return _stacked_frame(P, layout, actions, state_names)
    if isinstance(P, Sequence) and P and all(map(_inputs.is_frame, P)):
        if layout == "action":
            moves = _named_moves(dict(enumerate(P)), None, state_names)
            return moves._replace(actions=Names.given("action", len(P), actions))
        if len({tuple(frame.columns) for frame in P}) > 1:
            raise InputError(
                'the DataFrames in P differ in their columns; with one for each action pass layout="action"'
            )
    rows, count, action_count = _numbered_moves(P, layout)
    return Moves(rows, Names.given("state", count, state_names), Names.given("action", action_count, actions))


def _by_action(P: Mapping[Any, Any]) -> dict[Any, dict[Any, Any]]:
    """From `P[state][action][next_state]`."""
    matrices: dict[Any, dict[Any, Any]] = {}
    for key, choices in P.items():
        if not _is_keyed(choices) or not all(_is_keyed(row) for _, row in choices.items()):
            raise InputError(
                "P as a dict must give P[state][action][next_state]; for a matrix for each action pass "
                'layout="action", and for the table of an environment call Mdp.from_gymnasium(env)'
            )
        for action, row in choices.items():
            matrices.setdefault(action, {})[key] = row
    return matrices


def _stacked_frame(P: Any, layout: str | None, actions: Any, state_names: Any) -> Moves:
    if not _inputs.is_from(P, "pandas", "DataFrame") or P.index.nlevels != 2:
        raise InputError("P as a DataFrame needs the index (state, action), and a column for each next state")
    level = 0 if layout == "action" or (layout is None and P.index.names[0] == "action") else 1
    matrices = {action: P.xs(action, level=level).rename_axis("state") for action in P.index.unique(level)}
    return _named_moves(matrices, actions, state_names, P.index.unique(1 - level).tolist())


def _named_moves(
    matrices: dict[Any, Any], actions: Any, state_names: Any, first: Sequence[Any] = ()
) -> Moves:
    if not matrices or not all(_inputs.is_frame(matrix) or _is_keyed(matrix) for matrix in matrices.values()):
        raise InputError("P needs a matrix for each action, and either all or none of them with names")
    parts = [_entries(matrix, f"the matrix of action {action!r}") for action, matrix in matrices.items()]
    parts = parts if first else list(map(_square, parts))
    keys = [*first, *(key for part in parts for key in part.row_keys)]
    states = _OwnNames(
        "state", [*keys, *(key for part in parts for key in part.column_keys)], state_names, by_number=True
    )
    names = _OwnNames("action", matrices, actions, by_number=True)
    offsets = names.numbers(list(matrices))
    rows = [states.numbers(p.row_keys)[p.rows] * names.count + a for p, a in zip(parts, offsets, strict=True)]
    columns = [states.numbers(part.column_keys)[part.columns] for part in parts]
    values = np.concatenate([part.values for part in parts])
    compressed = _compress(states.count * names.count, np.concatenate(rows), np.concatenate(columns), values)
    return Moves(compressed, states, names, states.named)


def _numbered_moves(P: Any, layout: str | None) -> tuple[Rows, int, int]:
    """The rows, the number of states, and the number of actions."""
    if (isinstance(P, Sequence) or getattr(P, "dtype", None) == "O") and len(P) and all(map(is_sparse, P)):
        if layout == "state":
            raise InputError('a list of sparse matrices has one for each action; leave layout="state" out')
        return _interleave(list(P)), P[0].shape[0], len(P)
    P = P if is_sparse(P) else _inputs.numbers(P, "P")
    shape = P.shape
    if is_sparse(P) and len(shape) == 2 and all(shape) and shape[0] % shape[1] == 0:
        count, actions = shape[1], shape[0] // shape[1]
        if layout == "action":
            P = P.tocsr()[np.arange(shape[0]).reshape(actions, count).T.ravel()]
        return _rows(P), count, actions
    if len(shape) == 3 and all(shape):
        if layout is None and len(set(shape)) == 1 and not is_sparse(P) and (P.swapaxes(0, 1) != P).any():
            warn(
                "P has as many actions as states, and is taken as P[state, action, next_state]; pass "
                'layout="state" to say so, or layout="action" if it is P[action][state, next_state]'
            )
        P = P.transpose((1, 0, 2)) if layout == "action" else P
        if P.shape[0] == P.shape[2]:
            return _rows(P.reshape((-1, P.shape[0]))), P.shape[0], P.shape[1]
    if layout == "action":
        raise InputError(f'P has shape {shape}; with layout="action" expected (actions, states, states)')
    hint = ""
    if len(shape) == 3 and shape[1] == shape[2]:
        hint = '; for a matrix for each action pass layout="action"'
    elif len(shape) == 3 and shape[0] == shape[1]:
        hint = "; for P[state, next_state, action] pass P.swapaxes(1, 2)"
    elif len(shape) > 3:
        hint = "; for an axis of actions for each agent pass agents="
    raise InputError(
        f"P has shape {shape}; expected (states, actions, states), or (states * actions, states) "
        f"if sparse{hint}"
    )


def _interleave(matrices: Sequence[Any]) -> Rows:
    count, actions = matrices[0].shape[0], len(matrices)
    for action, matrix in enumerate(matrices):
        if matrix.shape != (count, count):
            raise InputError(f"the matrix of action {action} has shape {matrix.shape}, not {(count, count)}")
    parts = [matrix.tocoo() for matrix in matrices]
    rows = np.concatenate([part.row.astype(np.int64) * actions + a for a, part in enumerate(parts)])
    columns = np.concatenate([part.col for part in parts])
    return _compress(
        count * actions, rows, columns, _inputs.numbers(np.concatenate([p.data for p in parts]), "P")
    )
