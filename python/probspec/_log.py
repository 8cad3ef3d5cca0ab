"""Logs: sets of finite episodes, on which probabilities are counted."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, overload

from probspec import _core
from probspec._chain import Chain
from probspec._errors import InputError
from probspec._inputs import Labels, StrPath, frames
from probspec._inputs.episodes import minari_episodes, sequence_episodes
from probspec._inputs.recorder import Variables
from probspec._job import Job
from probspec._options import file_path, reading

if TYPE_CHECKING:
    from probspec._core import Episodes


class Log(Chain):
    """A set of finite episodes, each a sequence of steps with labels. It is immutable.

    An episode's last step repeats for ever, and a formula's probability is the share of the episodes that
    satisfy it. It is counted, with no Markov assumption. A log stands wherever a `Chain` does, and has no
    states or transitions.

    Args:
        episodes: A list of episodes, or a dict or Series of them by name. An episode is a sequence of
            steps, or a dict of arrays with an entry for each step. A step is a label, a set of labels, or
            anything that `labels` and `variables` can judge.
        labels: For each name a function of the step, a collection of the steps where it holds, or a Boolean
            mask that steps index. These take the place of the steps' own labels.
        name: What results call the log.
        variables: For each name a function from the step to a number, or to None where there is none.
            `learn` finds thresholds for those named in `props`.

    Raises:
        InputError: If the episodes are not of that form, or a function raises; it names the episode and step.
    """

    def __init__(
        self,
        episodes: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Any]],
        labels: Labels | None = None,
        name: str = "log",
        *,
        variables: Variables | None = None,
    ) -> None:
        self._build(sequence_episodes(episodes, labels, variables), name, labels or ())

    def _build(self, episodes: Episodes, name: str, given: Iterable[str]) -> Log:
        self._native, self._given = Job().run(_core.make_log, episodes, str(name)), tuple(given)
        return self

    @overload
    @classmethod
    def from_dataframe(
        cls,
        frame: Any,
        *,
        episode: str | None = None,
        event: str | Sequence[str] | None = None,
        order: str | None = None,
        where: str | None = None,
        by: None = None,
        labels: Mapping[str, str] | None = None,
        name: str = "log",
    ) -> Log: ...

    @overload
    @classmethod
    def from_dataframe(
        cls,
        frame: Any,
        *,
        episode: str | None = None,
        event: str | Sequence[str] | None = None,
        order: str | None = None,
        where: str | None = None,
        by: str,
        labels: Mapping[str, str] | None = None,
        name: str = "log",
    ) -> list[Log]: ...

    @classmethod
    def from_dataframe(
        cls,
        frame: Any,
        *,
        episode: str | None = None,
        event: str | Sequence[str] | None = None,
        order: str | None = None,
        where: str | None = None,
        by: str | None = None,
        labels: Mapping[str, str] | None = None,
        name: str = "log",
    ) -> Log | list[Log]:
        """Read a table with a row for each step. Its columns are found as those of a CSV file are.

        Args:
            frame: A DataFrame of pandas or polars. A named level of its index counts as a column, and so
                does an index of times. Numeric columns become variables. Times with a zone count in UTC.
            episode: The column that tells episodes apart; by default the one with a usual name.
            event: The column, or columns, whose values are the labels; by default the one with a usual
                name, or else the Boolean columns are the labels.
            order: The column that orders the steps: numbers, times or ordered categories. By default the
                one with a usual name, or else the order of the rows.
            where: Which episodes to take, as an expression such as `"Age>=70"`.
            by: A column, each of whose values makes a log of its own.
            labels: Further labels, as expressions about one row, such as `{"high": "CRP>100"}`.
            name: What results call the log.

        Returns:
            The log; with `by`, a list of logs.
        """
        how = reading(None, labels, episode=episode, event=event, order=order, where=where, by=by)
        natives = Job().run(_core.table_logs, frames.columns(frame, how), how, str(name))
        return _wrapped(natives, labels, by)

    @classmethod
    def from_minari(
        cls,
        dataset: Any,
        labels: Labels | None = None,
        *,
        variables: Variables | None = None,
        name: str | None = None,
    ) -> Log:
        """Read a Minari dataset, one episode at a time. The steps are the observations, the first included.

        Args:
            dataset: A `MinariDataset`, or a list of its episodes. Tuple and Dict observations, which Minari
                stacks part by part, are put together again.
            labels: As for `rollout`: functions of the observation or of
                `(observation, action, next_observation, reward)`, or collections of observations.
            variables: Functions of the same arguments that give numbers.
            name: What results call the log; by default the dataset's id.
        """
        episodes = minari_episodes(dataset, labels, variables)
        if name is None:
            name = dataset.id if hasattr(dataset, "iterate_episodes") else "log"
        return cls.__new__(cls)._build(episodes, name, labels or ())

    @classmethod
    def _from_rows(cls, *arguments: object) -> NoReturn:
        raise InputError(
            "that method makes a Markov chain, so call it on Chain; for a log call Log(episodes)"
        )

    @property
    def episodes(self) -> int:
        """The number of episodes."""
        return _core.log_episodes(self._native)

    @property
    def steps(self) -> int:
        """The number of steps in all episodes."""
        return _core.log_steps(self._native)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the numeric variables, which `props` may name."""
        return tuple(_core.log_variables(self._native))

    def __repr__(self) -> str:
        variables = f", variables {list(self.variables)}" if self.variables else ""
        return (
            f"<Log {self.name!r}: {self.episodes} episode{'s' * (self.episodes != 1)}, "
            f"{self.steps} step{'s' * (self.steps != 1)}, "
            f"labels {list(self.labels)}{variables}>"
        )


@overload
def load_log(
    path: StrPath,
    *,
    episode: str | None = None,
    event: str | Sequence[str] | None = None,
    order: str | None = None,
    where: str | None = None,
    by: None = None,
    labels: Mapping[str, str] | None = None,
    name: str | None = None,
) -> Log: ...


@overload
def load_log(
    path: StrPath,
    *,
    episode: str | None = None,
    event: str | Sequence[str] | None = None,
    order: str | None = None,
    where: str | None = None,
    by: str,
    labels: Mapping[str, str] | None = None,
    name: None = None,
) -> list[Log]: ...


def load_log(
    path: StrPath,
    *,
    episode: str | None = None,
    event: str | Sequence[str] | None = None,
    order: str | None = None,
    where: str | None = None,
    by: str | None = None,
    labels: Mapping[str, str] | None = None,
    name: str | None = None,
) -> Log | list[Log]:
    """Read a log from CSV, TSV, JSON Lines or XES, plain or compressed with gzip or xz.

    Args:
        path: The file.
        episode: The column that tells episodes apart; by default the one with a usual name.
        event: The column, or columns, whose values are the labels; likewise.
        order: The column that orders the steps; likewise, or else the order of the file.
        where: Which episodes to take, as an expression such as `"Age>=70"`.
        by: A column, each of whose values makes a log of its own.
        labels: Further labels, as expressions about one step, such as `{"high": "CRP>100"}`.
        name: What results call the log; by default the file's name. Not together with `by`.

    Returns:
        The log; with `by`, a list of logs.
    """
    how = reading(None, labels, episode=episode, event=event, order=order, where=where, by=by)
    if by is None:
        native = Job().run(_core.load_log, file_path("path", path), how)
        return _wrapped([native if name is None else native.renamed(str(name))], labels, by)
    if name is not None:
        raise InputError("with by= each log is named for its value, so leave name= out")
    return _wrapped(Job().run(_core.load_all, [file_path("path", path)], how), labels, by)


def _wrapped(natives: list[_core.Chain], labels: Mapping[str, str] | None, by: str | None) -> Log | list[Log]:
    logs = []
    for native in natives:
        if not isinstance(log := Chain._wrap(native, given=labels or ()), Log):
            raise InputError(f"{native.name} is a Markov chain, not a log; call load(path)")
        logs.append(log)
    return logs[0] if by is None else logs
