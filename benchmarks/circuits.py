"""Time compiling, and the queries on circuits, beside d4's Python package.

Usage: circuits.py FOLDER... [--timeout SECONDS] [--out FILE.json]. Each file is read once, and
measured in processes of its own, on one thread. A file that is not counted in time is left out.
"""

import argparse
import json
import multiprocessing
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import geometric_mean

import zeromode

ASSUMPTIONS = 5
SAMPLES = 1000
# A quick query is repeated for this long, and its best time is taken.
REPEAT_SECONDS = 0.03


def used(who=resource.RUSAGE_SELF):
    """Processor time. `time.process_time` turns coarse while a timer is set."""
    return sum(resource.getrusage(who)[:2])


def timed(work, repeat=0.0, limit=0.0):
    """The result, and the least processor time that it took. Past a `limit` the process dies."""
    times = []
    signal.setitimer(signal.ITIMER_PROF, limit)
    while not times or sum(times) < repeat:
        start = used()
        result = work()
        times.append(used() - start)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return result, min(times)


def count_under_assumptions(circuit, formula):
    """The mean time, for one random literal."""
    rng = random.Random(0)
    variables = sorted(formula.show or range(1, formula.variables + 1))
    lists = [[rng.choice((v, -v))] for v in rng.choices(variables, k=ASSUMPTIONS)]
    return timed(lambda: [*map(circuit.count, lists)])[1] / ASSUMPTIONS


def ours(formula, limit, row):
    count, row["count"] = timed(lambda: zeromode.count(formula, threads=1), limit=limit)
    circuit, row["compile"] = timed(lambda: zeromode.compile(formula, threads=1), limit=limit)
    assert circuit.count() == count
    _, row["evaluate"] = timed(circuit.count, REPEAT_SECONDS)
    row["assume"] = count_under_assumptions(circuit, formula)
    if count:
        marginals, row["marginals"] = timed(circuit.marginals, REPEAT_SECONDS)
        row["fractions"] = row["marginals"] + timed(lambda: dict(marginals))[1]
    if count and formula.task == "mc":
        _, row["sample"] = timed(lambda: circuit.sample(SAMPLES, seed=1))


def d4(formula, limit, row):
    """It gets no weights: its circuit is the same without, and its sums are not exact with them."""
    import py_d4

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    clauses = [[*dict.fromkeys(c)] for c in formula.clauses if set(c).isdisjoint(-x for x in c)]
    solver = py_d4.Solver(clauses, formula.variables)
    circuit, row["d4 compile"] = timed(solver.compile, limit=limit)
    row["d4 assume"] = count_under_assumptions(circuit, formula)


def commands(path, row, limit):
    """The same for whole processes, with the circuit written to a file."""

    def seconds(*words):
        command = [sys.executable, "-m", "zeromode", *words, path, "--task", row["task"]]
        start = used(resource.RUSAGE_CHILDREN)
        subprocess.run([*command, "--threads", "1"], capture_output=True, check=True)
        return used(resource.RUSAGE_CHILDREN) - start

    with tempfile.TemporaryDirectory() as folder:
        compiling = seconds("compile", "-o", Path(folder, "out.nnf")) if "compile" in row else limit
    return {"count command": seconds("count"), "compile command": compiling}


def apart(measure, formula, limit):
    """Whatever `measure` wrote down before it ended, or was stopped."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    class Row(dict):
        def __setitem__(self, key, value):
            super().__setitem__(key, value)
            sender.send({key: value})

    process = multiprocessing.get_context("fork").Process(
        target=measure, args=(formula, limit, Row())
    )
    process.start()
    process.join()
    if process.exitcode not in (0, -signal.SIGPROF) and measure is ours:
        raise SystemExit("a measurement failed")
    row = {}
    while receiver.poll():
        row |= receiver.recv()
    return row


def summarize(rows, limit):
    def ratio(label, top, bottom, chosen=rows):
        ratios = [row[top] / row[bottom] for row in chosen if top in row and bottom in row]
        if ratios:
            mean, worst = geometric_mean(ratios), max(ratios)
            print(f"  {label:42}{mean:7.2f}  (at most {worst:.1f}, {len(ratios)} runs)")

    finished = [sum(key in row for row in rows) for key in ("compile", "d4 compile")]
    print("  {} counted; zeromode compiled {}, and d4 {}".format(len(rows), *finished))
    charged = [{"compile": limit, "d4 compile": limit} | row for row in rows]
    ratio("compile / count", "compile", "count", charged)
    ratio("the same, as commands", "compile command", "count command")
    ratio("marginals / evaluation", "marginals", "evaluate")
    ratio("the same, with every fraction reduced", "fractions", "evaluate")
    if finished[1]:
        unprojected = [row for row in charged if "p" not in row["task"]]
        ratio("d4's compile / ours", "d4 compile", "compile", unprojected)
        plain = [row for row in rows if row["task"] == "mc"]
        ratio("d4's count under assumptions / ours", "d4 assume", "assume", plain)
    large = [row for row in rows if "sample" in row and 900 <= row["variables"] <= 1500]
    if large:
        slowest = max(row["sample"] for row in large)
        print(f"  {SAMPLES} samples of 900 to 1500 variables take at most {slowest:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=10, help="a run past it is charged it")
    parser.add_argument("--no-d4", action="store_true")
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", zeromode.InputWarning)
    zeromode.compile([[1, 2]], weights={1: 1, -1: 2}).sample(seed=0)  # imports are not charged

    results, limit = {}, arguments.timeout
    for folder in arguments.folders:
        rows = results[folder.name] = []
        for path in sorted(folder.glob("*.cnf*")):
            formula, peer = zeromode.read(path), {} if arguments.no_d4 else None
            # A weighted file is measured with its weights, and without.
            for task in dict.fromkeys([formula.task.replace("w", ""), formula.task]):
                row = apart(ours, formula.replace(task=task), limit)
                if "count" not in row:
                    continue
                if peer is None:
                    peer = {} if "p" in task else apart(d4, formula, limit)
                row |= commands(path, row | {"task": task}, limit) | peer
                times = "  ".join(f"{key} {seconds:.3g}" for key, seconds in row.items())
                print(f"{path.name} {task}, {formula.variables} variables: {times}", flush=True)
                rows.append({"file": path.name, "task": task, "variables": formula.variables} | row)
    results["all"] = [row for rows in results.values() for row in rows]
    if arguments.out:
        arguments.out.parent.mkdir(parents=True, exist_ok=True)
        arguments.out.write_text(json.dumps(results, indent=1))
    for name, rows in results.items():
        print(f"{name}, in geometric means:")
        summarize(rows, limit)


if __name__ == "__main__":
    main()
