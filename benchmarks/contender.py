"""One simulator with one model, in a process that peers.py starts.

For each line `HORIZON SEED` it prints `VISITS MEAN_RESPONSE CPU_SECONDS`.
"""

import gc
import importlib
import sys
import time
from functools import partial


def main(model, library, engine=None):
    module = importlib.import_module(f"models.with_{library}")
    simulate = partial(module.simulate, engine, model) if engine else getattr(module, model)
    for line in sys.stdin:
        horizon, seed = line.split()
        start = time.process_time()
        visits, response = simulate(float(horizon), int(seed))
        print(visits, response or 0, time.process_time() - start, flush=True)
        gc.collect()  # so that no run pays for the garbage of the one before


if __name__ == "__main__":
    main(*sys.argv[1:])
