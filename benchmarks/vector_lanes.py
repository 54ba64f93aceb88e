"""What the compiler's vector lanes save: `python benchmarks/vector_lanes.py`.

It samples the wire example's model with the vector kernel, and then with the same generated code
run on one point after another. Neither computes a gradient, and compiling is not timed.
"""

import os
import re
import statistics
import tempfile
import time

from nitinol.reliability import TwoMode, fit, read_lives
from nitinol.reliability.inference.compiler import kernels
from nitinol.reliability.inference.compiler.cache import cached_function
from nitinol.reliability.inference.compiler.lanes import WIDTH
from nitinol.reliability.inference.compiler.translation import translate
from nitinol.reliability.inference.sampling import sample
from nitinol.studies.examples import study_file

REPEATS = 3


def scalar_source(problem):
    """The vector kernel's source, as a loop over its lanes."""
    source = translate(problem, gradient=False).replace("in_every_lane(", "float(")
    source = re.sub(r"load\(point_at, (.*)\)", rf"point_at[(\1) * {WIDTH} + lane]", source)
    source = re.sub(r"store\(value_at, (.*)\)", r"value_at[lane] = \1", source)
    *lines, last = source.splitlines()
    first = max(i for i, line in enumerate(lines) if "carray(at_address" in line) + 1
    body = [f"    {line}" for line in lines[first:]]
    return "\n".join([*lines[:first], f"    for lane in range({WIDTH}):", *body, last])


def report(title, problem):
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        evaluations = sample(problem).diagnostics.evaluations
        seconds.append(time.process_time() - start)
    print(f"{title}: {statistics.median(seconds):.2f} CPU s for {evaluations:,} evaluations")


if __name__ == "__main__":
    lives = read_lives(study_file("wire").with_name("two_mode_simulated.csv"))
    problem = fit(lives, TwoMode(plateau=0.00625)).problem
    report("Vector lanes", problem)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NITINOL_CACHE"] = folder
        scalar = cached_function("scalar", lambda: scalar_source(problem))
        kernels._kernels[problem.shape + "Batched"] = scalar
        report("One point at a time", problem)
        assert kernels._kernels[problem.shape + "Batched"] is scalar, "It disagreed with NumPy."
