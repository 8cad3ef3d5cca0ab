"""Markov chains, and checking formulas on them."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from probspec import _core, _inputs, _options
from probspec._errors import InputError, table_keywords, warn
from probspec._inputs import Constants, Labels, StrPath, storm
from probspec._inputs.estimates import estimate_chain, warn_of_misfit
from probspec._inputs.matrices import chain_matrix
from probspec._inputs.states import name_labels, state_data
from probspec._job import Job
from probspec._options import file_path, reading

if TYPE_CHECKING:
    from probspec._core import Rows, States

_Value = TypeVar("_Value")


class Chain:
    """A discrete-time Markov chain with labelled states. It is immutable and holds the reachable states.

    Args:
        matrix: Row s holds the probabilities of the moves from state s; a row of zeros stays for ever.
            It is square and dense or `scipy.sparse`; or it names its states, as a DataFrame does with its
            index and columns, an edge list with the columns `from`, `to` and `probability`, or a dict of
            dicts. Such rows and columns are matched by name.
        labels: For each name its states: a list of numbers or names, a Boolean mask, or a function of the
            state. By default, a matrix that names its states has each name as a label.
        initial: A state, or probabilities as a list, a dict or a Series. By default the first row's state.
        name: What results call the chain.
        state_names: What `labels`, `initial` and example runs call the states.
        normalize: Rescale each row to sum to 1, as rounded tables and counts need.

    Raises:
        InputError: If a row is no distribution, or an argument has none of these forms.
    """

    _native: _core.Chain
    _given: tuple[str, ...] = ()  # The labels that were defined in Python, and so may be mistaken.

    def __init__(
        self,
        matrix: Any,
        labels: Labels | None = None,
        initial: Any = None,
        name: str = "chain",
        *,
        state_names: Sequence[Any] | None = None,
        normalize: bool = False,
    ) -> None:
        rows, states, has_own_names = chain_matrix(matrix, state_names)
        data = state_data(states, labels, initial, _inputs.flag(normalize, "normalize"))
        self._given = tuple(label for label, _ in data[0])
        if labels is None and has_own_names:
            data = (name_labels(states), *data[1:])
        self._native = Job().run(_core.make_chain, rows, data, str(name))

    @staticmethod
    def _wrap(native: _core.Chain, episodes: int | None = None, given: Iterable[str] = ()) -> Chain:
        """A Log if the native chain holds one. `episodes` marks a chain as an estimate."""
        from probspec._log import Log  # It derives from this class.

        chain: Chain = object.__new__(Log if native.is_log else Chain)
        chain._native = native.as_estimate(episodes) if episodes and not native.is_log else native
        chain._given = tuple(given)
        return chain

    @classmethod
    def _from_rows(cls, rows: Rows, states: States, name: str) -> Chain:
        chain = cls.__new__(cls)
        chain._native = Job().run(_core.make_chain, rows, states, str(name))
        return chain

    @classmethod
    def from_episodes(
        cls,
        episodes: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]],
        labels: Labels | None = None,
        *,
        truncated: bool | Iterable[bool] = False,
        abstraction: Callable[[Any], Hashable] | None = None,
        min_visits: int = 10,
        name: str = "estimate",
    ) -> Chain:
        """Estimate a chain from episodes, by counting the moves between states.

        The estimate is fair only if a state holds all that the future depends on. A `Log` needs no such
        assumption, and is the better choice unless the question is about runs longer than the episodes.
        An `InputWarning` says when the chain reaches a label with a probability that is more than 0.05
        from the share of the episodes that do.

        Args:
            episodes: A list or dict of episodes, each the states that it went through.
            labels: For each name a function of the logged state, or a collection of logged states.
            truncated: For all episodes or for each, whether it was cut short. One that was not has ended,
                and stays in its last state for ever. Steps that lead only to where a truncated episode
                stops are left out, with a warning. That biases every probability, even of the first move,
                toward the episodes that ended.
            abstraction: Maps a logged state to its class; moves are then counted between classes.
                A class is split where its states differ in their labels.
            min_visits: A state that was left fewer times than this draws an `InputWarning`.
            name: What results call the chain.
        """
        estimate = estimate_chain(episodes, labels, truncated, abstraction, min_visits)
        chain = cls._from_rows(estimate.rows, estimate.states, name)
        chain._native, chain._given = chain._native.as_estimate(estimate.episodes), tuple(estimate.shares)
        job = Job()
        warn_of_misfit(estimate, lambda formula: job.run(_core.probability, formula, chain._native, False))
        return chain

    @classmethod
    def from_storm(cls, model: Any, *, name: str = "chain") -> Chain:
        """Copy a sparse DTMC of stormpy, with its labels. Several initial states are equally likely.

        Build the model without properties. Given some, Storm stops exploring where they are decided and
        makes those states absorbing, so that other formulas get wrong probabilities.

        Args:
            model: From `stormpy.build_model(program)`.
            name: What results call the chain.
        """
        return cls._from_rows(*storm.read(model), name)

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
        return self._native.estimated_from or None

    def save(self, path: StrPath, *, doubles: bool = False) -> list[Path]:
        """Write the format that the extension names, as `probspec convert` does. A log is written as CSV.

        Args:
            path: The file. It is written whole or not at all.
            doubles: Write the nearest doubles, which PRISM needs, in place of fractions.

        Returns:
            The files written.
        """
        return Job().run(
            _core.convert, self._native, file_path("path", path), _inputs.flag(doubles, "doubles")
        )

    def __repr__(self) -> str:
        estimate = f", estimated from {self.episodes} episodes" if self.episodes else ""
        return (
            f"<Chain {self.name!r}: {self.states} states, {self.transitions} transitions, "
            f"labels {list(self.labels)}{estimate}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        episodes = self._native.estimated_from or None
        return {"data": self._native.serialize(), "episodes": episodes, "given": self._given}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native = self._wrap(_core.deserialize(state["data"]), state["episodes"])._native
        self._given = state.get("given", ())


def load(
    path: StrPath,
    constants: Constants | None = None,
    labels: Mapping[str, str] | None = None,
    *,
    initial: str | None = None,
    normalize: bool = False,
    env: StrPath | None = None,
    default_action: Literal["first", "uniform"] | None = None,
    episode: str | None = None,
    event: str | Sequence[str] | None = None,
    order: str | None = None,
    where: str | None = None,
) -> Chain:
    """Read a chain or a log from a file in any format that the `probspec` command reads.

    For MDPs see `load_mdp`.

    Args:
        path: The file.
        constants: Values for a model's open constants, such as `{"N": 16}`.
        labels: Further labels as PRISM expressions, such as `{"failed": "s=5"}`.
        initial: Of a matrix or edge list in CSV, the state to start in; by default that of the first row.
        normalize: Rescale each row to sum to 1, as rounded tables and counts need.
        env: The file of an MDP; `path` is then a policy for it.
        default_action: With `env`, what the states take that the policy leaves out.
        episode: Of a log, as for `load_log`.
        event: Likewise.
        order: Likewise.
        where: Likewise.

    Returns:
        The chain; a `Log` if the file holds one.
    """
    how = reading(
        constants,
        labels,
        env=env,
        initial=initial,
        normalize=normalize,
        default_action=default_action,
        episode=episode,
        event=event,
        order=order,
        where=where,
    )
    return Chain._wrap(Job().run(_core.load, file_path("path", path), how), given=labels or ())


def probability(
    formula: str,
    chain: Chain | StrPath,
    *,
    timeout: float | None = None,
    exact: bool = False,
    threads: int | None = None,
    memory_limit: int | str | None = None,
    const: Constants | None = None,
    label: Mapping[str, str] | None = None,
    env: StrPath | None = None,
    default_action: Literal["first", "uniform"] | None = None,
    initial: str | None = None,
    normalize: bool = False,
    episode: str | None = None,
    event: str | Sequence[str] | None = None,
    order: str | None = None,
    where: str | None = None,
) -> float:
    """The probability that a run of a chain satisfies a formula, or the share of a log's episodes that do.

    Args:
        formula: LTL with optional step bounds, such as `F "goal"` or `!"hole" U<=100 "goal"`.
        chain: A chain, a log, or the file of one.
        timeout: Seconds after which `Stopped` is raised.
        exact: Solve in rational arithmetic, and round only the result.
        threads: By default, one for each core.
        memory_limit: Raise `Stopped` when the process has this many bytes; also as text such as "4G".
        const: For a file, values for its open constants, as `constants` in `load`.
        label: For a file, further labels, as `labels` in `load`.
        env: For a file, as in `load`.
        default_action: Likewise.
        initial: Likewise.
        normalize: Likewise.
        episode: Likewise.
        event: Likewise.
        order: Likewise.
        where: Likewise.
    """
    return _evaluate(_core.probability, formula, dict(locals()))


def check(
    specification: str,
    chain: Chain | StrPath,
    *,
    timeout: float | None = None,
    exact: bool = False,
    threads: int | None = None,
    memory_limit: int | str | None = None,
    const: Constants | None = None,
    label: Mapping[str, str] | None = None,
    env: StrPath | None = None,
    default_action: Literal["first", "uniform"] | None = None,
    initial: str | None = None,
    normalize: bool = False,
    episode: str | None = None,
    event: str | Sequence[str] | None = None,
    order: str | None = None,
    where: str | None = None,
) -> bool:
    """Whether a specification holds on a chain. On a log it goes by the shares, without confidence.

    The keywords are those of `probability`.

    Args:
        specification: Such as `P>0.9 [ F "goal" ]`, or the formula of an answer.
        chain: A chain, a log, or the file of one.
    """
    return _evaluate(_core.check, specification, dict(locals()))


def _evaluate(
    call: Callable[[_core.Job, str, _core.Chain, bool], _Value], formula: object, keywords: dict[str, Any]
) -> _Value:
    if not isinstance(formula, str):
        hint = "; of an answer pass answer.formula" if hasattr(formula, "formula") else ""
        raise InputError(f"the first argument is one formula as text, not {_inputs.kind_of(formula)}{hint}")
    options, chain = _options.checked(keywords), keywords["chain"]
    job = Job(keywords["threads"], keywords["timeout"], keywords["memory_limit"])
    with table_keywords():
        if not isinstance(chain, Chain):
            _core.validate_property(formula)  # Before the model, which may take minutes to load.
            native = job.run(_core.load, as_path(chain), _options.load_options(options))
            chain = Chain._wrap(native, given=dict(options.get("label", ())))
        elif unused := [name for name in _options.FILE_KEYWORDS if options.get(name)]:
            raise InputError(f"{unused[0]}= applies to a file, but the chain is built already")
        warn_of_empty_labels([chain])
        return job.run(call, formula, chain._native, options.get("exact", False))


def warn_of_empty_labels(chains: Sequence[Chain], given: Iterable[str] = ()) -> list[str]:
    """Warns of each label defined in Python, or `given`, that holds in none of the chains of a call."""
    empty = dict.fromkeys([*given, *(label for chain in chains for label in chain._given)])
    for chain in chains:
        if empty:
            for label in set(chain.labels).difference(chain._native.empty_labels()):
                empty.pop(label, None)
    place = repr(chains[0].name) if len(chains) == 1 else "any of the chains and logs"
    messages = [
        f'label "{label}" holds nowhere in {place}; if it should, check its definition against the states '
        "or steps, and their types"
        for label in (empty if chains else ())
    ]
    for message in messages:
        warn(message)
    return messages


def listed(sources: Any) -> list[Chain | StrPath]:
    """The chains and paths of a class. In a dict or a Series of chains, the keys are their names."""
    if isinstance(sources, Mapping) or _inputs.is_series(sources):
        if any(isinstance(source, Chain) for _, source in sources.items()):
            named = isinstance(sources, Mapping) or _inputs.frame_index(sources) is not None
            return [_renamed(source, str(key) if named else None) for key, source in sources.items()]
        if isinstance(sources, Mapping):  # Either side may hold the paths.
            paths = all(
                isinstance(source, str | os.PathLike) and os.path.exists(source)
                for source in sources.values()
            )
            sources = sources.values() if paths else list(sources)
    several = _inputs.is_collection(sources) and not _inputs.is_frame(sources)
    return [_renamed(source, None) for source in (sources if several else [sources])]


def _renamed(source: Any, name: str | None) -> Chain | StrPath:
    if not isinstance(source, Chain):
        return as_path(source)
    return source if name is None else Chain._wrap(source._native.renamed(name), given=source._given)


def as_path(source: Any) -> StrPath:
    if isinstance(source, str | os.PathLike):
        return Path(source)
    if _inputs.is_frame(source):
        remedy = "call Log.from_dataframe(frame) for steps, or Chain(frame) for a matrix"
    elif hasattr(source, "induce"):
        remedy = "make a chain with mdp.induce(policy)"
    else:
        remedy = (
            "make one with Chain(matrix, labels), Log(episodes), mdp.induce(policy) or rollout(env, policy)"
        )
    raise InputError(f"expected a Chain or a path, not {type(source).__name__}; {remedy}")
