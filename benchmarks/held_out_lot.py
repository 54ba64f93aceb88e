"""Predict an untested lot's lives from its metallography, against the life-only model.

    python benchmarks/held_out_lot.py [--seeds 20] [--out build/held_out_lot.jsonl]

Five lots are simulated, inclusion by inclusion, and each has 24 fields measured. Both models see
ten lives from each of four lots, without fracture origins. The score is the mean log predictive
density of ln N (or probability of running out) over 100 specimens of the fifth lot, each predicted
alone. Finished seeds are kept, so a stopped run goes on where it was.
"""

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import logsumexp

from nitinol.reliability.criterion import Criterion
from nitinol.reliability.data.inclusions.inclusions import Inclusions
from nitinol.reliability.data.lives.lives import Lives
from nitinol.reliability.inclusions.extremes import Extremes
from nitinol.reliability.inference.diagnostics import Sampling
from nitinol.reliability.inference.draws import Draws
from nitinol.reliability.inference.problem import Problem
from nitinol.reliability.inference.sampling import sample
from nitinol.reliability.joint.likelihood import joint_problem
from nitinol.reliability.joint.model import Joint
from nitinol.reliability.joint.posterior import JointPosterior
from nitinol.reliability.joint.simulation import TrueMelt, pooled
from nitinol.reliability.life.laws import TwoMode
from nitinol.reliability.life.likelihood import life_problem
from nitinol.reliability.life.posterior import LifePosterior
from nitinol.reliability.life.prediction import Prediction
from nitinol.reliability.life.prior_choice import choose_priors

MODEL = Joint(70.0, 0.170 * 0.255, 336.0, 74200.0, 0.00625)
LIFE_ONLY = TwoMode(MODEL.plateau)
TYPICAL = {
    "low_cycle_life": 1.5e4,
    "low_cycle_slope": -2.6,
    "low_cycle_scatter": 0.35,
    "transition_load": 0.0056,
    "transition_width": 0.035,
    "growth_power": 3.0,
    "inclusion_strength_scatter": 0.04,
    "inclusion_location": 3.67,
    "inclusion_spread": 0.147,
}
# Standard deviations of the log between lots. Metallography cannot see the first three.
BETWEEN_LOTS = {
    "low_cycle_life": 0.3,
    "transition_load": 0.03,
    "strength_factor": 0.02,
    "inclusion_location": 0.3,
    "inclusion_spread": 0.1,
}
# For each true exponent, a factor that gives a typical lot a median life near 4e8 at 0.5 %. At half
# Murakami's exponent the priors expect more of cleanliness than it gives, which is the hard case.
WORLDS = {
    "1/6": {"size_exponent": 1 / 6, "strength_factor": 1.10},
    "1/12": {"size_exponent": 1 / 12, "strength_factor": 1.18},
}
LOADS = np.array([0.46, 0.48, 0.50, 0.50, 0.52, 0.54, 0.56, 0.60, 0.8, 1.5]) / 100
CRITERION, RUNOUT, FIELDS, HELD_OUT = Criterion(), 1e9, 24, {"melt": "E"}


def trial(world: str, seed: int) -> dict[str, Any]:
    rng = np.random.default_rng(seed)
    typical = TYPICAL | WORLDS[world]
    lots = [
        TrueMelt(
            MODEL,
            typical | {n: typical[n] * rng.lognormal(0, s) for n, s in BETWEEN_LOTS.items()},
            name,
        )
        for name in "ABCDE"
    ]
    fields = Inclusions.joined([lot.metallography(FIELDS, rng) for lot in lots])
    seen = replace(pooled([lot.lives(LOADS, RUNOUT, rng) for lot in lots[:-1]]), measured={})
    unseen = replace(lots[-1].lives(np.repeat(LOADS, 10), RUNOUT, rng), measured={})
    extremes, priors = Extremes.of(fields), choose_priors(MODEL, seen)
    draws = short_run(joint_problem(MODEL, seen, extremes, priors.priors, fields.levels), seed)
    joint = JointPosterior(draws, MODEL, seen, priors, extremes, {})
    priors = choose_priors(LIFE_ONLY, seen)
    draws = short_run(life_problem(LIFE_ONLY, seen, priors.priors), seed)
    life_only = LifePosterior(draws, LIFE_ONLY, seen, priors)
    truth = Prediction(MODEL, lots[-1].values).log_strength(CRITERION.cycles, CRITERION.limit)
    return {
        "world": world,
        "seed": seed,
        "joint": judged(joint, unseen, HELD_OUT, math.exp(truth.item())),
        "life-only": judged(life_only, unseen, {}, math.exp(truth.item())),
    }


def short_run(problem: Problem, seed: int) -> Draws:
    """A fifth of a default fit's draws, and no retry: the seeds differ far more than the chains."""
    return sample(problem, Sampling(seed=seed, draws=400, tune=250, chains=2), retry=False)


def judged(
    posterior: LifePosterior, unseen: Lives, group: dict[str, str], strength: float
) -> dict[str, Any]:
    terms = replace(posterior, lives=unseen).specimens.log_likelihood()
    return {
        "score": float(np.mean(logsumexp(terms, axis=0) - math.log(len(terms)))),
        "tightness": (posterior.allowable_load(CRITERION, group=group).load or 0.0) / strength,
        "r_hat": posterior.draws.diagnostics.r_hat,
        "divergences": posterior.draws.diagnostics.divergences,
    }


def summary(rows: list[dict[str, Any]]) -> list[str]:
    gains = np.array([row["joint"]["score"] - row["life-only"]["score"] for row in rows])
    error = gains.std(ddof=1) / math.sqrt(len(rows))

    def both(key: str, over: Any) -> str:
        return " / ".join(over([row[m][key] for row in rows]) for m in ("joint", "life-only"))

    return [
        f"{gains.mean():+.3f} ± {error:.3f}",
        f"{np.sum(gains > 0)} of {len(rows)}",
        both("tightness", lambda ratios: str(sum(ratio <= 1 for ratio in ratios))),
        both("tightness", lambda ratios: f"{np.median(ratios):.2f}"),
        both("r_hat", lambda values: f"{max(values):.2f}"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--out", type=Path, default=Path("build/held_out_lot.jsonl"))
    arguments = parser.parse_args()
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    arguments.out.touch()
    rows = [json.loads(line) for line in arguments.out.read_text().splitlines()]
    done = {(row["world"], row["seed"]) for row in rows}
    for case in [(world, seed) for seed in range(arguments.seeds) for world in WORLDS]:
        if case not in done:
            rows.append(trial(*case))
            with arguments.out.open("a") as file:
                file.write(json.dumps(rows[-1]) + "\n")
    print("Pairs are joint / life-only.\n")
    titles = ["True exponent", "Gain in log score per specimen", "Seeds that gain"]
    titles += ["Safe allowables", "Median allowable over true", "Worst R-hat"]
    table = [[world, *summary([r for r in rows if r["world"] == world])] for world in WORLDS]
    for cells in (titles, ["---"] * len(titles), *table):
        print("| " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
