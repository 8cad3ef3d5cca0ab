"""Markov chains, and checking formulas on them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from probspec import _core, _episodes, _inputs, _storm
from probspec._errors import InputError
from probspec._inputs import Constants, Labels, StrPath
from probspec._job import Job

if TYPE_CHECKING:
    from probspec._core import Rows, States


class Chain:
    """A discrete-time Markov chain with labelled states. It is immutable and holds the reachable states.

    Args:
        matrix: Square, dense or `scipy.sparse`. Row s holds the probabilities of the moves from state s.
        labels: For each name its states, as a list, a Boolean mask or a function of the state.
        initial: A state, or a probability for each state.
        name: What results call the chain.
        state_names: What example runs call the states.
    """

    _native: _core.Chain
    _episodes: int | None = None

    def __init__(
        self,
        matrix: Any,
        labels: Labels | None = None,
        initial: ArrayLike = 0,
        name: str = "chain",
        *,
        state_names: Sequence[str] | None = None,
    ) -> None:
        matrix = _inputs.as_matrix(matrix, "the matrix")
        shape = matrix.shape
        if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
            raise InputError(f"the matrix must be square with one row or more, but its shape is {shape}")
        states = _inputs.state_data(shape[0], labels, initial, state_names)
        self._native = Job().run(_core.make_chain, _inputs.sparse_rows(matrix), states, str(name))

    @classmethod
    def _wrap(cls, native: _core.Chain, episodes: int | None = None) -> Chain:
        chain = cls.__new__(cls)
        chain._native, chain._episodes = native, episodes
        return chain

    @classmethod
    def _from_rows(cls, rows: Rows, states: States, name: str, episodes: int | None = None) -> Chain:
        return cls._wrap(Job().run(_core.make_chain, rows, states, str(name)), episodes)

    @classmethod
    def from_episodes(
        cls,
        episodes: Iterable[Iterable[Any]],
        labels: Labels | None = None,
        *,
        truncated: bool | Iterable[bool] = False,
        abstraction: Callable[[Any], Hashable] | None = None,
        min_visits: int = 10,
        name: str = "estimate",
    ) -> Chain:
        """Estimate a chain from logs, by counting the moves between states.

        Args:
            episodes: Each is the states that it went through, from the first to the last.
            labels: For each name a function of the logged state, or a collection of logged states.
            truncated: For all episodes or for each, whether it was cut short. One that was not has ended,
                and stays in its last state for ever.
            abstraction: Maps a logged state to its class; moves are then counted between classes.
                A class is split where its states differ in their labels.
            min_visits: A state that was left fewer times than this draws an `InputWarning`.
            name: What results call the chain.
        """
        logs = list(episodes)
        rows, states = _episodes.estimate(logs, labels, truncated, abstraction, min_visits)
        return cls._from_rows(rows, states, name, len(logs))

    @classmethod
    def from_storm(cls, model: Any, *, name: str = "chain") -> Chain:
        """Copy a sparse DTMC of stormpy, with its labels. Several initial states are equally likely."""
        return cls._from_rows(*_storm.read(model), name)

    @property
    def name(self) -> str:
        """What results call the chain."""
        return self._native.name

    @property
    def states(self) -> int:
        """The number of reachable states."""
        return self._native.states

    @property
    def transitions(self) -> int:
        """The number of pairs of reachable states with a move between them."""
        return self._native.transitions

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the labels, without the built-in "init" and "deadlock"."""
        return tuple(self._native.labels)

    @property
    def episodes(self) -> int | None:
        """The number of episodes that the chain was estimated from; None if it is no estimate."""
        return self._episodes

    def save(self, path: StrPath) -> list[Path]:
        """Write the format that the extension names, as `probspec convert` does. Returns the files."""
        return Job().run(_core.convert, self._native, path)

    def __repr__(self) -> str:
        estimate = f", estimated from {self._episodes} episodes" if self._episodes else ""
        return (
            f"<Chain {self.name!r}: {self.states} states, {self.transitions} transitions, "
            f"labels {list(self.labels)}{estimate}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {"data": self._native.serialize(), "episodes": self._episodes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native, self._episodes = _core.deserialize(state["data"]), state["episodes"]


def load(path: StrPath, constants: Constants | None = None, labels: Mapping[str, str] | None = None) -> Chain:
    """Read a chain from a file in any format that the `probspec` command reads. For MDPs see `load_mdp`.

    Args:
        path: The model file.
        constants: Values for its open constants, such as `{"N": 16}`.
        labels: Further labels as PRISM expressions, such as `{"failed": "s=5"}`.
    """
    return Chain._wrap(Job().run(_core.load, path, _inputs.reading(constants, labels, None)))


def probability(formula: str, chain: Chain | StrPath, *, timeout: float | None = None) -> float:
    """The probability that a run of the chain satisfies an LTL formula, such as `F "goal"`."""
    job = Job(timeout=timeout)
    return job.run(_core.probability, formula, _native_chain(chain, job))


def check(specification: str, chain: Chain | StrPath, *, timeout: float | None = None) -> bool:
    """Whether a specification, such as `P>0.9 [ F "goal" ]`, holds on the chain."""
    job = Job(timeout=timeout)
    return job.run(_core.check, specification, _native_chain(chain, job))


def _native_chain(chain: Chain | StrPath, job: Job) -> _core.Chain:
    if isinstance(chain, Chain):
        return chain._native
    return job.run(_core.load, as_path(chain), _inputs.reading(None, None, None))


def as_path(source: Any) -> StrPath:
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        return Path(source)
    raise InputError(
        f"expected a Chain or a path, not {type(source).__name__}; "
        "make a chain with Chain(matrix, labels) or mdp.induce(policy)"
    )
