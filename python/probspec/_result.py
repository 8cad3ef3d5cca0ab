"""What `learn` returns."""

import html
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal, TypeVar

from probspec import _core
from probspec._chain import Chain
from probspec._inputs import StrPath
from probspec._job import Job

Record = dict[str, Any]


@dataclass(frozen=True)
class RunStep:
    """One state of an example run, with the probability of the move into it."""

    description: str
    labels: tuple[str, ...]
    probability: float


@dataclass(frozen=True)
class ExampleRun:
    """The likeliest finite run of `Result.chains[chain]` that settles a formula one way."""

    chain: int
    satisfies: bool
    steps: tuple[RunStep, ...]
    """Empty if almost no run of the chain gives this verdict."""
    probability: float
    enters_bottom: bool
    """Whether it is the bottom component entered that settles the formula, not the labels so far."""


@dataclass(frozen=True)
class Atom:
    """`P>threshold [ ltl ]` or `P<threshold [ ltl ]`. Its sequences follow `Result.chains`."""

    ltl: str
    relation: Literal[">", "<"]
    threshold: float
    probabilities: tuple[float, ...] = field(repr=False)
    fractions: tuple[str, ...] = field(repr=False)
    """With `exact=True`, the probabilities as text such as "3/16"."""
    examples: tuple[ExampleRun, ...] = field(repr=False)
    """With `explain=True`, a run of the nearest positive chain and one of the nearest negative chain."""


@dataclass(frozen=True)
class Answer:
    """A specification in PRISM's syntax, with what is known of it."""

    formula: str
    size: int
    depth: int
    margin: float
    minimal: bool
    """True only where it is proven that nothing smaller will do."""
    verified: Literal["bounds", "exact"] = field(repr=False)
    misjudged: tuple[int, ...]
    """Indices into `Result.chains`."""
    english: str = field(repr=False)
    atoms: tuple[Atom, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.formula


_Public = TypeVar("_Public", RunStep, ExampleRun, Atom, Answer)
_ITEM_TYPES: dict[str, Any] = {"atoms": Atom, "examples": ExampleRun, "steps": RunStep}


def _public(kind: type[_Public], record: Record) -> _Public:
    def convert(name: str) -> Any:
        if name in _ITEM_TYPES:
            return tuple(_public(_ITEM_TYPES[name], item) for item in record[name])
        return tuple(record[name]) if isinstance(record[name], list) else record[name]

    return kind(**{entry.name: convert(entry.name) for entry in fields(kind)})


class Result:
    """The outcome of `learn`. Print it for a summary; a notebook shows it as the report page."""

    def __init__(self, record: Record, episodes: list[int | None]) -> None:
        self._record = record
        self._episodes = episodes

    @property
    def status(self) -> Literal["found", "none", "stopped"]:
        """With "none", no answer lies within the bounds. With "stopped", a limit was reached."""
        return self._record["status"]  # type: ignore[no-any-return]

    @property
    def searched_size(self) -> int:
        """The largest size that was searched in full."""
        return int(self._record["searched_size"])

    @cached_property
    def answers(self) -> tuple[Answer, ...]:
        """The answers that tie; with `frontier=True`, those of each size that widens the margin."""
        return tuple(_public(Answer, answer) for answer in self._record["answers"])

    @property
    def best(self) -> Answer | None:
        """The first answer, if there is one."""
        return self.answers[0] if self.answers else None

    @property
    def closest(self) -> Answer | None:
        """With no answer, the small atom that misjudges the fewest chains."""
        return _public(Answer, self._record["closest"]) if self._record["closest"] else None

    @cached_property
    def chains(self) -> tuple[Chain, ...]:
        """The positive chains and then the negative ones, under unique names."""
        return tuple(map(Chain._wrap, self._record["chains"], self._episodes))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was noticed about the input."""
        return tuple(self._record["warnings"])

    def to_json(self) -> str:
        """The text that `probspec learn --json` prints."""
        return _core.to_json(self._record)

    def save_report(self, path: StrPath) -> None:
        """Write the report: one HTML page that needs no network."""
        _core.save_text(path, self._page)

    def save_props(self, path: StrPath) -> None:
        """Write the answers as a properties file for PRISM and Storm."""
        _core.save_text(path, _core.to_props(self._record))

    @cached_property
    def _page(self) -> str:
        return _core.to_html(Job().run(_core.explain, self._record))

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and the notebook's apart.
        return (
            f'<iframe srcdoc="{html.escape(self._page)}" sandbox="allow-scripts" title="probspec report" '
            'style="width:100%;height:44rem;border:0"></iframe>'
        )

    def __str__(self) -> str:
        return _core.to_text(self._record).rstrip("\n")

    def __repr__(self) -> str:
        if self.best:
            return f"<Result {self.status}: {self.best.formula}, margin {self.best.margin:.4g}>"
        return f"<Result {self.status}: no answer up to size {self.searched_size}>"

    def __getstate__(self) -> Record:
        return self._record | {"chains": self.chains}

    def __setstate__(self, state: Record) -> None:
        self._record = _core.complete(state | {"chains": [chain._native for chain in state["chains"]]})
        self._episodes = [chain.episodes for chain in state["chains"]]
