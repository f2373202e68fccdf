"""desc's engines against SimPy, Ciw, Cimba and a C loop, interleaved on one core. Needs Linux.

Run with `python benchmarks/peers.py [--quick] [MODEL...]`.
"""

import argparse
import importlib
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import fmean, median

import models
from models import with_desc

HERE = Path(__file__).parent
# The last word is the package that the contender needs.
CONTENDERS = {
    "desc, python": ["desc", "python"],
    "desc, numba": ["desc", "numba"],
    "SimPy": ["simpy"],
    "Ciw": ["ciw"],
    "Cimba": ["cimba"],
}
STANDARD_ERRORS = 4  # how far a mean response may lie from the reference


class Contender:
    """A waiting process that runs its model on request."""

    def __init__(self, name, command, horizon, stack):
        self.name, self.command, self.horizon = name, command, horizon
        self.process = stack.enter_context(self.start())
        self.speeds, self.seconds, self.megabytes = [], [], []

    def start(self):
        pipe = subprocess.PIPE
        return subprocess.Popen(self.command, stdin=pipe, stdout=pipe, text=True)

    def ask(self, process, horizon, seed):
        print(horizon, seed, file=process.stdin, flush=True)
        answer = process.stdout.readline()
        if not answer:
            sys.exit(f"{self.name} failed: {' '.join(self.command)}")
        return [float(word) for word in answer.split()]

    def mean_response(self, runs):
        return fmean(self.ask(self.process, self.horizon, seed + 1)[1] for seed in range(runs))

    def calibrate(self, seconds):
        """Find a horizon whose run outlasts both `seconds` and the cost of setting it up."""
        setup = self.ask(self.process, self.horizon / 100, 1)[2]
        wanted = max(seconds, setup)
        self.long_horizon = self.horizon / 4
        while (work := self.ask(self.process, self.long_horizon, 1)[2] - setup) < wanted / 3:
            self.long_horizon *= min(16, wanted / 2 / max(work, 1e-6))
        self.long_horizon *= wanted / work

    def time_visits(self, seed):
        """Take a short run from a long one, which leaves out whatever a run costs to set up."""
        few, _, short = self.ask(self.process, self.long_horizon / 20, seed)
        many, _, long = self.ask(self.process, self.long_horizon, seed)
        self.speeds.append((many - few) / (long - short))

    def time_command(self, seed):
        start = time.perf_counter()
        with self.start() as process:
            self.ask(process, self.horizon, seed)
            # Not ru_maxrss, which would count this process's memory as the child's.
            status = Path(f"/proc/{process.pid}/status").read_text()
        self.seconds.append(time.perf_counter() - start)
        self.megabytes.append(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024)


def commands(model, folder):
    """The name and command of each contender that is installed and can express the model."""
    for name, words in CONTENDERS.items():
        if words[-1] != "python" and not importlib.util.find_spec(words[-1]):
            print(f"Skipped {name}: not installed; the `bench` extra has it.")
        elif name == "Ciw" and model in (
            cannot := importlib.import_module("models.with_ciw").CANNOT
        ):
            print(f"Skipped {name}: {cannot[model]}.")
        else:
            yield name, [sys.executable, str(HERE / "contender.py"), model, *words]
    if model == "mm1" and not shutil.which("cc"):
        print("Skipped the C loop: there is no `cc`.")
    elif model == "mm1":
        program = f"{folder}/mm1"
        flags = ["-O3", "-march=native", f"-DRATE={models.MM1_RATE}", "-lm"]
        subprocess.run(["cc", HERE / "models" / "mm1.c", "-o", program, *flags], check=True)
        yield "C loop", [program]


def check_agreement(model, contenders, runs):
    expected, deviation = with_desc.reference(model)
    tolerance = STANDARD_ERRORS * deviation * (1 / runs + 1 / with_desc.REFERENCE_RUNS) ** 0.5
    print(f"Mean response must be {expected:.4g} ± {tolerance:.2g}.\n")
    responses = {contender.name: contender.mean_response(runs) for contender in contenders}
    for name, response in responses.items():
        if not abs(response - expected) <= tolerance:
            sys.exit(f"{name} disagrees on {model}: its mean response is {response:.4g}.")
    return responses


def spread(samples, unit=1):
    """The median, and half the range as a share of it."""
    middle = median(samples)
    text = f"{float(f'{middle / unit:.3g}'):,g}"
    return f"{text} ± {(max(samples) - min(samples)) / 2 / middle:.0%}" if samples[1:] else text


def print_table(contenders, responses):
    simpy = next((median(each.speeds) for each in contenders if each.name == "SimPy"), None)
    print("| simulator | mean response | thousand visits/s | x SimPy | command, s | peak MB |")
    print("|---|--:|--:|--:|--:|--:|")
    for each in contenders:
        ratio = f"{median(each.speeds) / simpy:.3g}" if simpy else ""
        cells = [f"{responses[each.name]:.4g}", spread(each.speeds, 1000), ratio]
        print(
            "|", " | ".join([each.name, *cells, spread(each.seconds), spread(each.megabytes)]), "|"
        )


def compare(model, quick):
    rounds, seconds, starts, checks = (3, 0.3, 1, 1) if quick else (7, 2.0, 5, 10)
    print(f"\n### {model}\n")
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        contenders = [
            Contender(name, command, models.HORIZONS[model], stack)
            for name, command in commands(model, folder)
        ]
        responses = check_agreement(model, contenders, checks)
        for contender in contenders:
            contender.calibrate(seconds)
        for seed in range(1, rounds + 1):
            for contender in contenders:
                contender.time_visits(seed)
                if seed <= starts:
                    contender.time_command(seed)
    print_table(contenders, responses)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    names = ", ".join(models.HORIZONS)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=f"{names} (default: all)")
    parser.add_argument("--quick", action="store_true", help="3 rounds of 0.3 s, not 7 of 2 s")
    arguments = parser.parse_args()
    if unknown := set(arguments.models) - set(models.HORIZONS):
        parser.error(f"no model is called {min(unknown)}; choose from {names}")
    sys.stdout.reconfigure(line_buffering=True)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # the contenders inherit it
    for model in arguments.models or models.HORIZONS:
        compare(model, arguments.quick)


if __name__ == "__main__":
    main()
