"""The models in Ciw: a network, simulated, and then its records."""

import ciw
from ciw.dists import Exponential

import models

CANNOT = {
    "closed": "it has no preemptive LCFS",
    "emergency": "it has no forks, and no resources shared among queues",
}


def simulate(horizon, seed, **network):
    ciw.seed(seed)
    simulation = ciw.Simulation(ciw.create_network(**network))
    simulation.simulate_until_max_time(horizon)
    responses = [
        job.data_records[-1].exit_date - job.data_records[0].arrival_date
        for job in simulation.nodes[-1].all_individuals
        if job.data_records[-1].record_type == "service"
    ]
    visits = len(simulation.get_all_records(only=["service"]))
    return visits, sum(responses) / max(len(responses), 1)


def series(rate, servers, horizon, seed):
    count = len(servers)
    routers = [ciw.routing.Direct(to=n + 2) for n in range(count - 1)] + [ciw.routing.Leave()]
    return simulate(
        horizon,
        seed,
        arrival_distributions=[Exponential(rate)] + [None] * (count - 1),
        service_distributions=[Exponential(1.0)] * count,
        number_of_servers=servers,
        routing=ciw.routing.NetworkRouting(routers=routers),
    )


def mm1(horizon, seed):
    return series(models.MM1_RATE, [1], horizon, seed)


def mm100(horizon, seed):
    return series(models.MM100_RATE, [100], horizon, seed)


def tandem(horizon, seed):
    return series(models.TANDEM_RATE, [1] * models.TANDEM_QUEUES, horizon, seed)


def priorities(horizon, seed):
    return simulate(
        horizon,
        seed,
        arrival_distributions={
            "urgent": [Exponential(models.URGENT_RATE)],
            "routine": [Exponential(models.ROUTINE_RATE)],
        },
        service_distributions={"urgent": [Exponential(1.0)], "routine": [Exponential(1.0)]},
        reneging_time_distributions={
            "urgent": [Exponential(1 / models.MEAN_PATIENCE)],
            "routine": [None],
        },
        priority_classes=({"urgent": 0, "routine": 1}, ["resume"]),
        number_of_servers=[1],
    )


def network(horizon, seed):
    count = models.NETWORK_QUEUES
    routers = [
        ciw.routing.Probabilistic([to + 1 for to in models.successors(n)], [models.ONWARD] * 2)
        for n in range(count)
    ]
    return simulate(
        horizon,
        seed,
        arrival_distributions=[Exponential(models.NETWORK_RATE)] * count,
        service_distributions=[Exponential(1.0)] * count,
        number_of_servers=[1] * count,
        routing=ciw.routing.NetworkRouting(routers=routers),
    )
