"""The CPU time of a planning trial: `python benchmarks/planning_speed.py`.

A trial simulates 30 specimens, updates the posterior with them, and judges the answer.
"""

import statistics
import tempfile
import time
import tomllib
from pathlib import Path

from nitinol.reliability import Criterion, TwoMode, fit, load_posterior, read_lives
from nitinol.reliability.life.question import Question
from nitinol.reliability.planning.goal import Goal
from nitinol.reliability.planning.programme import Programme
from nitinol.reliability.planning.trials import run_trial
from nitinol.studies.examples import study_file
from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import Study

TRIALS, PROGRAMME = 20, Programme((0.0044, 0.0047), (15,), 1e9, 50)


def joint():
    file = study_file("melt")
    tables = tomllib.loads(file.read_text("utf-8"))
    tables["joint"] |= {"compare": [], "sensitivity": False}
    with tempfile.TemporaryDirectory() as folder:
        execute(Study.of(tables, file), Path(folder, "melt"), reports=False)
        return load_posterior(Path(folder, "melt"))


def seconds(goal):
    for trial, truth in enumerate(goal.truths(TRIALS, seed=0)[:TRIALS]):
        start = time.process_time()
        run_trial(goal, PROGRAMME, truth, [trial])
        yield time.process_time() - start


def main():
    wire = read_lives(study_file("wire").with_name("two_mode_simulated.csv"))
    melts = joint()
    goals = {
        "Two-mode": Goal(fit(wire, TwoMode(plateau=0.00625)), Criterion(), 0.0044),
        "Joint, the tested melt": Goal(melts, Criterion(), 0.004, Question({"melt": "standard"})),
        "Joint, a melt with no lives": Goal(
            melts, Criterion(), 0.004, Question({"melt": "cleaner"})
        ),
        "Joint, a new melt": Goal(melts, Criterion(), 0.004),
    }
    print("| Model | Median, s | Mean, s | Longest, s |\n|---|---|---|---|")
    for name, goal in goals.items():
        times = list(seconds(goal))
        found = (f"{f(times):.1f}" for f in (statistics.median, statistics.mean, max))
        print(f"| {name} | {' | '.join(found)} |", flush=True)


if __name__ == "__main__":
    main()
