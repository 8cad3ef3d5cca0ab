"""Episodes in the containers that users keep them in, and labels that judge their steps."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Callable, Hashable, ItemsView, Iterable, Iterator, Mapping, Sized
from typing import Any

import numpy as np

from probspec import _inputs
from probspec._errors import InputError, warn
from probspec._inputs import Doubt, is_bool, is_collection, is_integer, kind_of

_FROM_FRAME = "for a table with a row for each step call Log.from_dataframe"
_HEADINGS = re.compile(r"(episode|case|session|run|trace)s?[ _]?(id)?", re.I)


def named_episodes(episodes: Any, doubt: Doubt) -> Iterator[tuple[Any, Iterable[Any]]]:
    """Each episode's name, which in a list is its number, with its steps."""
    pairs = _pairs(episodes)
    first = next(pairs, None)
    if first is None:
        raise InputError("there are no episodes")
    pairs = itertools.chain([first], pairs)
    if _is_named(first[1]):
        listed = list(pairs)
        named = [episode for _, episode in listed if _is_named(episode)]
        pairs = iter(named if len({name for name, _ in named}) == len(listed) else listed)
        pairs = itertools.chain([first := next(pairs)], pairs)
    stacked = False
    if _may_be_stacked(first[1]):
        listed = list(pairs)
        pairs, stacked = iter(listed), _are_stacked([episode for _, episode in listed])
    told = False
    for name, episode in pairs:
        if isinstance(episode, str) and not told:
            told = True
            doubt(
                f"episode {name!r} is the text {episode[:30]!r}, whose steps would be its letters; give a "
                "list of episodes, each a list of steps, such as text.split() or list(text)"
            )
        yield name, unstack(episode, name) if stacked else _steps(episode, name)


def _pairs(episodes: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(episodes, str | bytes | os.PathLike):
        raise InputError("the episodes are text or a path; to read a file call load_log(path)")
    if _inputs.is_frame(episodes) or _inputs.is_from(episodes, "pandas", "DataFrameGroupBy"):
        raise InputError(f"the episodes are {kind_of(episodes)}; {_FROM_FRAME}(frame)")
    if _inputs.is_from(episodes, "minari", "MinariDataset", "EpisodeData"):
        raise InputError("the episodes are Minari's; call Log.from_minari(dataset, labels=...)")
    if isinstance(episodes, ItemsView) or _inputs.is_from(episodes, "pandas", "SeriesGroupBy"):
        return ((name, steps) for name, steps in episodes)
    if isinstance(episodes, Mapping) and _is_table(episodes):
        raise InputError(f"the episodes are a dict of columns; {_FROM_FRAME}(pandas.DataFrame(columns))")
    if isinstance(episodes, Mapping) or _inputs.is_series(episodes):
        return ((name, steps) for name, steps in episodes.items())
    if not is_collection(episodes):
        raise InputError(
            f"the episodes must be a list or a dict of sequences of steps, not {kind_of(episodes)}"
        )
    return enumerate(episodes)


def _is_named(episode: Any) -> bool:
    """Whether it is a pair of a name and steps, as `dict.items` and `groupby` give."""
    if type(episode) is not tuple or len(episode) != 2:
        return False
    name, steps = episode
    if _inputs.is_series(steps):
        return isinstance(name, Hashable)
    return isinstance(name, str | int | np.integer) and isinstance(steps, list | np.ndarray)


def _is_table(columns: Mapping[Any, Any]) -> bool:
    lengths = {len(cells) if isinstance(cells, Sized) else None for cells in columns.values()}
    has_episodes = len(lengths) == 1 and any(_HEADINGS.fullmatch(str(key)) for key in columns)
    return len(columns) > 1 and (has_episodes or "observations" in columns)


def _steps(episode: Any, name: object) -> Iterable[Any]:
    if isinstance(episode, list | str | bytes):
        return episode
    if isinstance(episode, Mapping):
        return unstack(episode, name)
    if _inputs.is_frame(episode) or (isinstance(episode, tuple) and any(map(_inputs.is_frame, episode))):
        raise InputError(f"episode {name!r} is a DataFrame; {_FROM_FRAME} on all of them in one frame")
    if _inputs.is_from(episode, "minari", "EpisodeData"):
        raise InputError(f"episode {name!r} is Minari's; call Log.from_minari(episodes, labels=...)")
    if isinstance(episode, set | frozenset) or not is_collection(episode):
        raise InputError(
            f"episode {name!r} is {kind_of(episode)}, not a sequence of steps; give a list of episodes, "
            "even for one"
        )
    steps: Iterable[Any] = episode
    return steps


def _may_be_stacked(episode: Any) -> bool:
    return isinstance(episode, tuple) and all(map(_is_array, episode)) and len(set(map(len, episode))) == 1


def _is_array(part: Any) -> bool:
    if isinstance(part, list):
        return bool(part) and all(isinstance(value, int | float | np.number) for value in part)
    return isinstance(part, np.ndarray) and part.ndim > 0


def _are_stacked(episodes: list[Any]) -> bool:
    """A tuple of arrays holds an array for each step, or one for each part of a Tuple observation.

    The number of steps may differ between episodes, but the shape of an observation may not.
    """
    if not all(map(_may_be_stacked, episodes)) or len(set(map(len, episodes))) > 1:
        return False
    if len({np.shape(part) for episode in episodes for part in episode}) > 1:
        return True
    warn(
        "each episode is a tuple of arrays, and each array is taken for a step; pass list(episode) to say "
        "so, or list(zip(*episode)) if they are the stacked parts of Tuple observations"
    )
    return False


def unstack(stacked: Any, name: object) -> list[Any]:
    """The steps of observations that are stacked part by part, as Minari and vector environments do."""
    if not isinstance(stacked, Mapping | tuple):
        if not is_collection(stacked):
            raise InputError(
                f"episode {name!r} is a dict with {kind_of(stacked)} in it; give a list of steps, or a dict "
                "of arrays with an entry for each step"
            )
        return list(stacked)
    parts = [unstack(part, name) for part in (stacked.values() if isinstance(stacked, Mapping) else stacked)]
    if len(lengths := sorted(set(map(len, parts)))) > 1:
        raise InputError(
            f"the parts of episode {name!r} differ in length, {lengths}; pass its observations alone"
        )
    steps = zip(*parts, strict=True)
    return (
        [dict(zip(stacked, step, strict=True)) for step in steps]
        if isinstance(stacked, Mapping)
        else list(steps)
    )


def is_about_moves(what: str, function: object) -> bool:
    """Whether a label or variable takes the four arguments of a move."""
    if not callable(function) or _inputs.accepts(function, 1) is not False:
        return False
    if not _inputs.accepts(function, 4):
        raise InputError(f"{what} must take (state) or (state, action, next_state, reward)")
    return True


def mask_doubt(name: str) -> str:
    return (
        f'label "{name}" has only 0 and 1, which stand for the states 0 and 1; if it is a mask, make it '
        "Boolean with np.asarray(mask, dtype=bool), and else write it as a set"
    )


def true_keys(name: str, where: Mapping[Any, Any], doubt: Doubt) -> list[Any]:
    """Where a label holds that is given as a dict."""
    if all(map(is_bool, where.values())):
        return [key for key, holds in where.items() if holds]
    doubt(
        f'label "{name}" is a dict whose values are not True and False, so it would hold at every key; '
        "give a list of the states where it holds"
    )
    return list(where)


def step_test(name: str, where: Any, doubt: Doubt) -> Callable[..., object]:
    """A label as a function of the step; from one, or from the steps where it holds, or from a mask."""
    if callable(where):
        return where  # type: ignore[no-any-return]
    if _inputs.is_frame(where) or _inputs.is_sparse(where):
        raise InputError(
            f'label "{name}" is {kind_of(where)}; give a function of the step, or a list of steps'
        )
    if _inputs.is_series(where) and all(map(is_bool, where)):
        where = where.to_dict()
    if isinstance(where, Mapping):
        return _Among(true_keys(name, where, doubt))
    listed = list(where) if is_collection(where) else [where]
    if isinstance(where, tuple) and len(where) == 1 and isinstance(where[0], np.ndarray):
        listed += where[0].ravel().tolist()  # As np.nonzero gives it.
    if isinstance(where, np.ndarray) and where.shape[1:] == (1,) and where.dtype.kind in "iu":
        return _Among([*listed, *where.ravel().tolist()])  # As np.argwhere gives it.
    if isinstance(where, tuple):
        return _Among([*listed, where])  # It may be one step, such as a cell of a grid.
    if len(listed) > 1 and not isinstance(where, set | frozenset):
        if np.ndim(listed[0]) == 0 and all(map(is_bool, listed)):
            return _Mask(listed)
        if len(listed) > 2 and all(isinstance(x, int | float | np.number) and x in (0, 1) for x in listed):
            doubt(mask_doubt(name))
    if isinstance(where, np.ndarray) and where.dtype == bool and where.ndim > 1:
        return _Mask(where)
    return _Among(listed)


class _Among:
    def __init__(self, steps: Iterable[Any]) -> None:
        self._steps = {frozenset(s) if isinstance(s, set) else _inputs.hashable(s) for s in steps}

    def __call__(self, step: Any) -> bool:
        if isinstance(step, int | str | np.integer):
            return step in self._steps
        if isinstance(step, set | frozenset):
            return step in self._steps or not self._steps.isdisjoint(step)
        return _inputs.hashable(step) in self._steps


class _Mask:
    def __init__(self, mask: Any) -> None:
        self._mask = np.asarray(mask)

    def __call__(self, step: Any) -> bool:
        place = [step] if is_integer(step) else np.atleast_1d(step).tolist()
        shape = self._mask.shape
        if len(place) != len(shape) or not all(
            is_integer(i) and 0 <= i < n for i, n in zip(place, shape, strict=True)
        ):
            raise InputError(f"it is a mask of shape {shape}, which has no entry for {step!r}")
        return bool(self._mask[tuple(place)])


def failure(what: str, episode: object, step: int, error: Exception) -> InputError:
    """Says where a user's function went wrong. Raise it from the error, to keep the user's traceback."""
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return InputError(f"{what} failed in episode {episode!r} at step {step}: {cause}")
