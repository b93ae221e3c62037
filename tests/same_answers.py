"""Shows that a change to the code has changed no answer.

    git worktree add ../before HEAD
    python -m tests.same_answers ../before 500

Both checkouts answer the same seeded requests, on lines that mix every rule. A search is compared
too, since a fixed number of iterations repeats it. The other checkout compiles its own kernels.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from random import Random

import goulot
from tests import generator

_ROOT = Path(__file__).parents[1]
_CLOCK_FIELDS = {"solve_seconds", "history"}
"""A history leaves out the steps that were superseded before the search could report them."""


def requests_for(seed):
    """Given plans need a small line, since they are drawn from all of its plans."""
    random = Random(seed)
    small, larger = generator.small_problem(seed), generator.any_problem(random, (5, 30), (1, 5))
    goals = {"goals": random.sample(generator.GOALS[:-1], 2), "include_operations": True}
    yield "solve", small, generator.solve_options(small, random)
    yield "evaluate", small, generator.evaluate_options(small, random)
    yield "advance", small, generator.advance_options(small, random)
    yield "bottlenecks", small, generator.bottlenecks_options(small, random)
    yield "solve", larger, goals
    yield "solve", larger, goals | generator.search_options(random)


def answer_to(function, problem, options):
    try:
        text = getattr(goulot, function)(problem, **options).to_json()
    except goulot.GoulotError as error:
        return {"code": error.code, "message": str(error)}
    return json.loads(
        text, object_hook=lambda part: {k: v for k, v in part.items() if k not in _CLOCK_FIELDS}
    )


def answering(checkout, seeds, **variables):
    command = [sys.executable, "-m", "tests.same_answers", "--print", str(seeds)]
    environment = os.environ | {"PYTHONPATH": str(checkout / "app")} | variables
    return subprocess.Popen(command, cwd=_ROOT, env=environment, stdout=subprocess.PIPE, text=True)


def differences(other, seeds):
    own_cache = {"GOULOT_CACHE_DIR": str(other / ".kernel_cache")}
    with answering(other, seeds, **own_cache) as before, answering(_ROOT, seeds) as after:
        for lines in zip(before.stdout, after.stdout, strict=True):
            (request, old), (_, new) = map(json.loads, lines)
            if fields := sorted(name for name in old | new if old.get(name) != new.get(name)):
                yield f"{request}: {', '.join(fields)}"
    assert before.returncode == after.returncode == 0


if __name__ == "__main__":
    other, seeds = sys.argv[1], int(sys.argv[2])
    if other == "--print":
        for seed in range(seeds):
            for number, (function, *request) in enumerate(requests_for(seed)):
                name = f"seed {seed}, request {number} ({function})"
                print(json.dumps([name, answer_to(function, *request)]))
    else:
        found = list(differences(Path(other).resolve(), seeds))
        print(*found, f"{len(found)} answers differ", sep="\n")
        sys.exit(bool(found))
