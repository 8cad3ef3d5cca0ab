"""Has Storm build models once and check formulas on them, with its default settings.

usage: storm.py TASK.json RESULT.json
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import stormpy


def build(model: str, constants: str) -> Any:
    program = stormpy.parse_prism_program(model)
    if constants:
        program, _ = stormpy.instantiate_constants(program, constants)
    options = stormpy.BuilderOptions()
    options.set_build_all_labels(True)
    options.set_build_all_reward_models(False)
    return stormpy.build_model(program, options=options)


def check(formula: str, models: list[Any]) -> list[float]:
    query = stormpy.parse_property(f"P=? [ {formula} ]")
    values = []
    for model in models:
        result = stormpy.model_checking(model, query, only_initial_states=True)
        values.append(result.get_value(model.initial_states[0]))
    return values


def main(task_file: str, result_file: str) -> None:
    task = json.loads(Path(task_file).read_text())
    began = time.perf_counter()
    models = [build(model, task["constants"]) for model in task["models"]]
    built = time.perf_counter()
    values = [check(formula, models) for formula in task["formulas"]]
    result = {
        "build_seconds": built - began,
        "check_seconds": time.perf_counter() - built,
        "states": [model.nr_states for model in models],
        "values": values,
    }
    Path(result_file).write_text(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
