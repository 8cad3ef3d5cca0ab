"""Learns the least probabilistic temporal formula that tells good Markov chains from bad ones.

mdp = probspec.Mdp.from_gymnasium(env, labels={"hole": [5, 7, 11, 12]})
result = probspec.learn([mdp.induce(p) for p in good], [mdp.induce(p) for p in bad])
print(result)
"""

from probspec._chain import Chain, check, load, probability
from probspec._core import version as __version__
from probspec._errors import InputError, InputWarning, InternalError, Stopped
from probspec._job import Progress
from probspec._learn import describe, learn
from probspec._log import Log, load_log
from probspec._mdp import Mdp, load_mdp
from probspec._policy.agent import MemoryPolicy
from probspec._result import Answer, Atom, Chance, ExampleRun, Prediction, Result, Rival, RunStep
from probspec._rollout import rollout

__all__ = [
    "Answer",
    "Atom",
    "Chain",
    "Chance",
    "ExampleRun",
    "InputError",
    "InputWarning",
    "InternalError",
    "Log",
    "Mdp",
    "MemoryPolicy",
    "Prediction",
    "Progress",
    "Result",
    "Rival",
    "RunStep",
    "Stopped",
    "__version__",
    "check",
    "describe",
    "learn",
    "load",
    "load_log",
    "load_mdp",
    "probability",
    "rollout",
]

# Pickles and tracebacks then name the public place, and the private modules stay free to move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
