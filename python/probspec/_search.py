"""The steps that `learn` and `describe` share: loading, searching, example runs and files."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from probspec import _core, _options
from probspec._chain import Chain, listed, warn_of_empty_labels
from probspec._errors import InputError, Stopped, respelled
from probspec._executor import Dispatcher
from probspec._inputs import StrPath
from probspec._job import Job
from probspec._mdp import Mdp
from probspec._result import Result

if TYPE_CHECKING:
    from probspec._core import Record

_REPLIES = ("good", "bad", "skip", "quit")  # In the order of the library's Reply.


class Search:
    """One call of `learn` or `describe`, made from its keywords."""

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        self._keywords = keywords
        self._options = _options.checked(keywords)
        self._learn_options = _options.learn_options(self._options)
        self._how = _options.load_options(self._options)
        self._job = Job(*(keywords[name] for name in ("threads", "timeout", "memory_limit", "progress")))
        executor = keywords["executor"]
        self._dispatcher = None if executor is None else Dispatcher(executor, self._job)
        self._own_warnings: list[str] = []
        self._names: list[str] = []

    def learn(self) -> Result:
        pos, neg, unlabelled = (
            [] if self._keywords[name] is None else listed(self._keywords[name])
            for name in ("pos", "neg", "unlabelled")
        )
        ask = self._keywords["ask"]
        if ask is not None and not callable(ask):
            raise InputError("ask must be a function that takes a chain, and gives True if it is good")
        if ask is not None and self._keywords["unlabelled"] is None:
            raise InputError("ask= is about chains of unknown class; give some with unlabelled=")
        self._check_files([*pos, *neg, *unlabelled])

        def search(options: Record) -> _core.Result:
            good, bad = self._sample(pos, None if self._keywords["neg"] is None else neg)
            unknown = self._load(unlabelled)
            self._look_over(good + bad + unknown)
            options["unlabelled"] = _natives(unknown)
            if ask is not None and unknown:
                options["ask"] = self._job.on_caller(_asker(ask, unknown))
            return self._job.run(_core.learn, _natives(good), _natives(bad), options)

        return self._run(search)

    def describe(self) -> Result:
        sources, baseline = listed(self._keywords["chains"]), self._keywords["baseline"]
        env = self._options.get("env")
        if baseline is not None and not isinstance(baseline, Mdp):
            raise InputError(
                f"baseline must be an Mdp, not {type(baseline).__name__}; make one with load_mdp(path) or "
                "Mdp.from_gymnasium(env), or compare with given chains by learn(pos, neg)"
            )
        if baseline is not None and env is not None:
            raise InputError("baseline= and env= each name the MDP of the baseline; leave out either")
        self._check_files(sources if env is None else [*sources, Path(env)])

        def search(options: Record) -> _core.Result:
            chains = self._load(sources)
            self._look_over(chains)
            mdp = None if baseline is None else baseline._native
            if env is not None:
                mdp = self._job.run(_core.load_mdp, env, self._how | {"env": None, "default_action": None})
            return self._job.run(_core.describe, _natives(chains), mdp, options)

        return self._run(search)

    def _check_files(self, sources: list[Chain | StrPath]) -> None:
        """A slip in a path should not come to light after an hour's search."""
        inputs = [source for source in sources if not isinstance(source, Chain)]
        if not inputs and (unused := [name for name in _options.FILE_KEYWORDS if self._options.get(name)]):
            raise InputError(
                f"options such as {unused[0]}= apply to files, but every chain is built already; "
                "give them where the chains or logs are made"
            )
        taken = {Path(path).resolve() for path in (*inputs, self._options.get("env", "."))}
        for out in (Path(self._options[name]) for name in ("report", "export") if name in self._options):
            if out.is_dir():
                raise InputError(f"{out}: cannot write: this is a folder; give a file name", str(out))
            if not out.parent.is_dir():
                raise InputError(f"{out}: cannot write: there is no folder {out.parent}", str(out))
            if out.resolve() in taken:
                raise InputError(f"{out}: cannot write: this is an input, or the other output", str(out))
            taken.add(out.resolve())

    def _sample(
        self, pos: list[Chain | StrPath], neg: list[Chain | StrPath] | None
    ) -> tuple[list[Chain], list[Chain]]:
        pos_paths, neg_paths = ([s for s in side if not isinstance(s, Chain)] for side in (pos, neg or []))
        constants = {f"{side}_constants": self._options.get(f"{side}_const", []) for side in ("pos", "neg")}
        where = {name: self._options[name] for name in ("pos_where", "neg_where") if self._options.get(name)}
        if neg is None and (len(pos), len(pos_paths)) != (1, 1):
            raise InputError(
                "give the negative chains too, or one folder with pos* and neg* files, or one log file with "
                "pos_where=; describe() needs no negative chains"
            )
        if neg is None or (pos and neg and len(pos_paths + neg_paths) == len(pos + neg)):
            options = {"load": self._how} | constants | where
            good, bad = self._job.run(
                _core.load_sample, pos_paths, None if neg is None else neg_paths, options
            )
            return list(map(Chain._wrap, good)), list(map(Chain._wrap, bad))
        if where and pos and neg:
            raise InputError(
                "pos_where and neg_where need files alone in both classes; beside chains that are built "
                "already, use load_log(path, where=...)"
            )
        return self._load(pos, constants["pos_constants"]), self._load(neg, constants["neg_constants"])

    def _load(
        self, sources: list[Chain | StrPath], constants: list[tuple[str, str]] | None = None
    ) -> list[Chain]:
        how = self._how | {"constants": list(dict(self._how["constants"] + (constants or [])).items())}
        chains: list[Any] = []
        for built, group in groupby(sources, lambda source: isinstance(source, Chain)):
            items: list[Any] = list(group)
            chains += items if built else map(Chain._wrap, self._job.run(_core.load_all, items, how))
        return chains

    def _look_over(self, chains: list[Chain]) -> None:
        self._names = [chain.name for chain in chains]
        self._own_warnings = warn_of_empty_labels(chains, given=[name for name, _ in self._how["labels"]])
        if estimates := sum(chain._native.estimated_from > 0 for chain in chains):
            self._own_warnings.append(
                f"{estimates} of the {len(chains)} chains are estimates from episodes; "
                "probabilities and margins leave their sampling error out"
            )

    def _run(self, search: Callable[[Record], _core.Result]) -> Result:
        options = dict(self._learn_options)
        try:
            with ExitStack() as cleanup:
                if self._dispatcher:
                    cleanup.callback(self._dispatcher.close)
                    options["run_shares"] = self._job.on_caller(self._dispatcher.run)
                    options["workers"] = self._dispatcher.workers()
                native = search(options)
        except Stopped as stop:
            native = _core.Result({"options": self._learn_options, "warnings": self._job.native.warnings()})
            native.mark_stopped(stop.reason)
        native.warnings = self._own_warnings + [respelled(text, self._names) for text in native.warnings]
        explained, explain = native, self._options.get("explain")
        if not native.stopped and (explain or "report" in self._options):
            try:
                explained = self._job.run(_core.explained, native)
            except Stopped as stop:
                native.mark_stopped(stop.reason)
        result = Result(explained if explain else native)
        if "report" in self._options:
            result._page = explained.to_html()
            result.save_report(self._options["report"])
        if "export" in self._options:
            result.save_props(self._options["export"])
        return result


def _natives(chains: list[Chain]) -> list[_core.Chain]:
    return [chain._native for chain in chains]


def _asker(
    ask: Callable[[Chain], object], unlabelled: list[Chain]
) -> Callable[[_core.Chain, int | None], int]:
    def reply_for(native: _core.Chain, index: int | None) -> int:
        reply = ask(Chain._wrap(native) if index is None else unlabelled[index])
        if reply is None:
            reply = "skip"
        elif isinstance(reply, int | np.integer | np.bool_) and reply in (0, 1):
            reply = "good" if reply else "bad"
        if not isinstance(reply, str) or reply not in _REPLIES:
            raise InputError(
                f"ask gave {reply!r} for {native.name}; "
                'it must give True (good), False (bad), None (skip) or "quit"'
            )
        return _REPLIES.index(reply)

    return reply_for
