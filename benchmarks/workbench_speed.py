"""How soon the workbench answers a moved slider: `python benchmarks/workbench_speed.py`.

Each time is that of the server's answer as JSON, in seconds, as the median of three moves.
"""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from nitinol.reliability.json_form import plain
from nitinol.studies.app.exploring import Explorer
from nitinol.studies.app.job import Job
from nitinol.studies.app.opening import open_example
from nitinol.studies.app.workspace import Workspace

POINTS = 10**6
CRITERION = {
    ("criterion", "cycles"): [1e8, 2e8, 6e8],
    ("criterion", "reliability"): [0.9, 0.95, 0.999],
    ("criterion", "credibility"): [0.8, 0.9, 0.99],
}
COUPON = {
    ("life", "design_load"): ["0.3%", "0.35%", "0.5%"],
    ("life", "mean_strain"): ["2.5%", "3.5%", "1%"],
    ("life", "pre_strain"): ["7.8%", "8.2%", "2%"],
}
DEVICE = {("device", "scale"): [0.9, 1.1, 1.2]}


def million_points(path, peak, conditions):
    rng = np.random.default_rng(0)
    bent = rng.uniform(-1, 1, POINTS) * rng.random(POINTS)
    columns = {"strain amplitude (%)": peak * np.abs(bent), "volume (mm3)": 2 / POINTS}
    columns |= {"mean strain (%)": 3 * bent, "pre-strain (%)": 8 * bent} if conditions else {}
    columns |= dict(zip("xyz", rng.random((3, POINTS)), strict=True))
    pd.DataFrame(columns).to_csv(path, index=False, float_format="%.4g")


def timed(answer):
    start = time.perf_counter()
    json.dumps(plain(answer()))
    return time.perf_counter() - start


def rows(name, space, answers, moves):
    """``answers`` are asked for one after another, and their times add up."""
    times = {"first": [np.cumsum([timed(answer) for answer in answers.values()])]}
    for (section, key), values in moves.items():
        table = space.tables.setdefault(section, {})
        before, times[key] = dict(table), []
        for table[key] in values:
            times[key].append(np.cumsum([timed(answer) for answer in answers.values()]))
        space.tables[section] = before
    for place, part in enumerate(answers):
        medians = (
            f"{key.replace('_', ' ')} {np.median(each, axis=0)[place]:.2f}"
            for key, each in times.items()
        )
        print(f"{name}, {part}: {', '.join(medians)}", flush=True)


def main():
    for example in ("wire", "diamond"):
        with tempfile.TemporaryDirectory() as root:
            space = Workspace(Path(root))
            open_example(space, example)
            job, explorer = Job(space, reports=False), Explorer(space)
            while job.running:
                time.sleep(0.2)
            rows(example, space, {"a coupon": explorer.coupon}, COUPON | CRITERION)
            million_points(
                space.files / "million.csv", *((0.4, False) if example == "wire" else (0.22, True))
            )
            wire = {"coupon": {"loading": "rotary-bending", "diameter": 0.5, "length": 20}}
            space.tables["device"] = space.tables.get("device", wire) | {"file": "million.csv"}
            parts = {"verdict": explorer.verdict, "picture": explorer.device}
            rows(f"{example}, a million points", space, parts, DEVICE | CRITERION)


if __name__ == "__main__":
    main()
