"""Every life model on real lives, with no option: convergence, held-out lives and errors.

    python benchmarks/calibration/real_lives.py FOLDER [fits] [held-out] [seeds] [titanium]

FOLDER holds am2022/curves.csv, meeker/LaminatePanel.csv and the two files of wang2025/.
"""

import argparse
import time
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from records import Rows, complete, print_table, read, share
from scipy import stats

from nitinol.reliability import Criterion, LifePosterior, Lives, Sampling, fit, read_lives
from nitinol.reliability.life.laws import LAWS
from nitinol.studies.examples import study_file

OUT = Path("build/real-lives")
HELD_OUT_MODELS = ("two-mode", "basquin")
SEEDED = ("wire", "titanium", "aluminium_weld", "17", "794", "940", "1140", "1186")
Files = dict[str, Lives]


def real_files(folder: Path) -> Files:
    files = {}
    for curve, rows in pd.read_csv(folder / "am2022" / "curves.csv").groupby("curve"):
        broken_at = np.where(rows.outcome == "fracture", rows.cycles, np.inf)
        files[str(curve)] = Lives(rows.stress_amplitude_MPa, rows.cycles, broken_at, "stress")
    others = [folder / "meeker" / "LaminatePanel.csv", *sorted((folder / "wang2025").glob("*.csv"))]
    return files | {path.stem: read_lives(path) for path in others}


def fitted(files: Files, model: str, name: str) -> dict[str, Any]:
    began = time.process_time()
    posterior = fit(files[name], model)
    run, seconds = posterior.draws.diagnostics, time.process_time() - began
    one_mode = model == "two-mode" and any(f.code == "one-mode" for f in posterior.findings())
    cost = {"seconds": seconds, "evaluations": run.evaluations, "budget": run.budget}
    return {"name": name, "failed": run.failed, "retried": run.retried, "one": one_mode, **cost}


def held_out(files: Files, table: str, name: str) -> dict[str, Any]:
    """Each third of a curve, predicted from the other two."""
    lives, parts = files[name], []
    thirds = np.random.default_rng(int(name)).permutation(len(lives)) % 3
    for third in range(3):
        posterior = fit(lives.select(thirds != third), table.removeprefix("held-out-"))
        unseen = lives.select(thirds == third)
        ranks = np.exp(posterior.prediction().log_probability(unseen.load, unseen.cycles))
        parts.append([unseen.fractured, np.quantile(ranks, 0.95, axis=0), ranks.mean(axis=0)])
    broke, upper, mean = np.hstack(parts)
    # A life lies below an R/C life just if the bound on breaking by then is within 1 − R.
    below = [(broke > 0) & rare for rare in (upper < 1e-3, upper < 1e-2, mean < 0.1)]
    return {"lives": len(lives), "below": np.sum(below, axis=1).tolist()}


def reseeded(files: Files, table: str, seed: int) -> dict[str, Any]:
    lives = files[table.removeprefix("seeds-")]
    posterior = fit(lives, sampling=Sampling(seed=seed))
    allowable = posterior.allowable_load(Criterion(float(lives.cycles.max())))
    risk = posterior.risk(float(lives.load.min()), float(lives.cycles.max()))
    return {
        "allowable": [allowable.load, allowable.load_mc_error],
        "mean": [risk.mean, risk.mean_mc_error],
        "upper": [risk.upper, risk.upper_mc_error],
    }


def print_fits() -> None:
    def cells(rows: Rows) -> list[str]:
        slowest = max(rows, key=lambda row: row["seconds"])
        return [
            f"{sum(not row['failed'] for row in rows)} of {len(rows)}",
            share([not row["retried"] for row in rows]),
            f"{np.median([row['seconds'] for row in rows]):.1f}",
            f"{slowest['seconds']:.0f} ({slowest['name']})",
            f"{100 * max(row['evaluations'] / row['budget'] for row in rows):.0f}",
        ]

    done = {model: rows for model in LAWS if (rows := read(OUT, model))}
    titles = "Model|Converged|First attempt, %|Median CPU s|Most CPU s|Most of the budget, %"
    print_table(titles, [[model, *cells(rows)] for model, rows in done.items()])
    print("With the finding one-mode:", share([r["one"] for r in done.get("two-mode", [])]), "%\n")


def print_held_out() -> None:
    table = []
    for model in HELD_OUT_MODELS:
        if rows := read(OUT, f"held-out-{model}"):
            total, counts = sum(r["lives"] for r in rows), np.sum([r["below"] for r in rows], 0)
            table.append([model, str(total), *(f"{n} ({100 * n / total:.2f} %)" for n in counts)])
    print_table("Model|Lives|Below R99.9/C95|Below R99/C95|Below the predicted tenth", table)


def print_seeds() -> None:
    def ratio(rows: Rows, answer: str) -> str:
        values, errors = np.array([row[answer] for row in rows]).T
        return f"{values.std(ddof=1) / np.sqrt(np.mean(errors**2)):.2f}"

    done = {name: rows for name in SEEDED if (rows := read(OUT, f"seeds-{name}"))}
    table = [[n, str(len(rows)), *(ratio(rows, a) for a in rows[0])] for n, rows in done.items()]
    print_table("File|Seeds|Allowable|Mean risk|Upper bound", table)


def print_titanium(lives: Lives) -> None:
    """Fitted to what was known at 1e8 cycles, for the specimens that were then still whole."""
    stopped = replace(
        lives,
        intact_at=np.minimum(lives.intact_at, 1e8),
        broken_at=np.where(lives.broken_at <= 1e8, lives.broken_at, np.inf),
    )
    rest = lives.select(~stopped.fractured)
    observed = int(np.sum(rest.broken_at <= 1e9))

    def cells(posterior: LifePosterior) -> list[str]:
        life = posterior.prediction().life(np.log(rest.load))
        ends = np.log(np.where(rest.fractured, 1e9, np.minimum(rest.cycles, 1e9)))
        chances = -np.expm1(life.log_survival(ends) - life.log_survival(np.log([1e8])))
        counts = stats.bernoulli.rvs(chances.clip(0, 1), random_state=0).sum(axis=1)
        low, median, high = np.quantile(counts, [0.05, 0.5, 0.95])
        allowable = posterior.allowable_load(Criterion(1e9)).load or 0.0
        return [f"{median:.0f} ({low:.0f}–{high:.0f})", str(observed), f"{allowable:.0f}"]

    print(f"{len(rest)} specimens were whole at 1e8; the lowest stress to break one was")
    print(f"{lives.load[lives.fractured].min():.0f} MPa.\n")
    titles = "Model|Fractures foretold by 1e9 (90 %)|Observed|R99/C95 allowable at 1e9, MPa"
    print_table(titles, [[model, *cells(fit(stopped, model))] for model in LAWS])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", default=["fits", "held-out", "seeds", "titanium"])
    arguments = parser.parse_args()
    files = real_files(arguments.folder)
    if "fits" in arguments.parts:
        complete(OUT, product(LAWS, files), partial(fitted, files))
        print_fits()
    if "held-out" in arguments.parts:
        tables = [f"held-out-{model}" for model in HELD_OUT_MODELS]
        complete(OUT, product(tables, filter(str.isdigit, files)), partial(held_out, files))
        print_held_out()
    if "seeds" in arguments.parts:
        files["wire"] = read_lives(study_file("wire").with_name("two_mode_simulated.csv"))
        tables = [f"seeds-{name}" for name in SEEDED]
        complete(OUT, product(tables, range(16)), partial(reseeded, files))
        print_seeds()
    if "titanium" in arguments.parts:
        print_titanium(files["titanium"])


if __name__ == "__main__":
    main()
