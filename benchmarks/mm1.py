"""M/M/1 at load 0.9: desc's engines against SimPy, in visits a second with start-up apart.

Run with `python benchmarks/mm1.py`.
"""

import random
import statistics
import time

import simpy

import desc

RATE = 0.9
ROUNDS = 5


def run_simpy(horizon):
    env = simpy.Environment()
    server = simpy.Resource(env)
    responses = []

    def customer():
        arrived = env.now
        with server.request() as request:
            yield request
            yield env.timeout(random.expovariate(1.0))
        responses.append(env.now - arrived)

    def source():
        while True:
            yield env.timeout(random.expovariate(RATE))
            env.process(customer())

    env.process(source())
    env.run(until=horizon)
    return len(responses)


def run_desc(engine, horizon):
    spec = {
        "entities": {"job": {"arrivals": {"to": "server", "rate": RATE}}},
        "queues": {"server": {"service": {"exponential": {"mean": 1}}}},
        "run": {"until": {"time": horizon}, "replications": 1},
    }
    return desc.run(spec, engine=engine)["server.served"].value


def main():
    contenders = {
        "SimPy": (run_simpy, 1e5),
        "desc, python": (lambda horizon: run_desc("python", horizon), 5e5),
        "desc, numba": (lambda horizon: run_desc("numba", horizon), 2e7),
    }
    speeds = {name: [] for name in contenders}
    for run, _ in contenders.values():
        run(100)
    for _ in range(ROUNDS):
        for name, (run, horizon) in contenders.items():
            start = time.process_time()
            visits = run(horizon)
            speeds[name].append(visits / (time.process_time() - start))
    peer = statistics.median(speeds["SimPy"])
    for name, samples in speeds.items():
        speed = statistics.median(samples)
        print(f"{name:<14}{speed:>14,.0f} visits/s {speed / peer:>8.1f} x SimPy")


if __name__ == "__main__":
    main()
