"""The models in Cimba.

Plain queues are server processes that take from a store, as in Cimba's own M/M/1. Only entities
that preempt, renege or hold resources are processes themselves.
"""

import cimba as cb
from cimba import random

from models import (
    BEDS,
    CLOSED_ROUTING,
    CUSTOMERS,
    DOCTORS,
    MEAN_PATIENCE,
    MM1_RATE,
    MM100_RATE,
    NETWORK_QUEUES,
    NETWORK_RATE,
    NURSES,
    ONWARD,
    PATIENTS_AN_HOUR,
    PEAK,
    ROUTINE_RATE,
    STANDARD_ASSESSMENT,
    TANDEM_QUEUES,
    TANDEM_RATE,
    URGENT_ASSESSMENT,
    URGENT_RATE,
    successors,
)

OUT_OF_PATIENCE = 1


class Tallied(cb.Model):
    visits: cb.Output[float] = 0.0
    responses: cb.Output[float] = 0.0
    total: cb.Output[float] = 0.0


def simulate(model, horizon, seed):
    experiment = cb.Experiment(model, window=cb.Window(duration=horizon), seed=seed)
    result = experiment.run(workers=1, on_failure="raise")[model]
    visits, responses, total = (
        float(output.values.sum()) for output in (result.visits, result.responses, result.total)
    )
    return visits, total / max(responses, 1)


class Line(Tallied):
    rate: cb.Param[float] = MM1_RATE
    queue: cb.Store[float]

    @cb.process
    def source(self):
        while True:
            cb.hold(random.exponential(1 / self.rate))
            self.queue.put(cb.now())


def line_with(servers):
    class Served(Line):
        @cb.process(copies=servers)
        def server(self):
            while True:
                arrived = self.queue.get()
                cb.hold(random.exponential(1.0))
                self.visits += 1
                self.responses += 1
                self.total += cb.now() - arrived

    return Served


OneServer, HundredServers = line_with(1), line_with(100)


def mm1(horizon, seed):
    return simulate(OneServer(), horizon, seed)


def mm100(horizon, seed):
    model = HundredServers()
    model.rate = MM100_RATE
    return simulate(model, horizon, seed)


class Station(cb.Model):
    rate: cb.Param[float] = 0.0
    to_first: cb.Param[float] = 0.0
    to_either: cb.Param[float] = 0.0
    queue: cb.Store[float]
    tally: cb.Ref[Tallied]
    first: cb.Ref[cb.Store[float]]
    second: cb.Ref[cb.Store[float]]

    @cb.process
    def source(self):
        while self.rate > 0:
            cb.hold(random.exponential(1 / self.rate))
            self.queue.put(cb.now())

    @cb.process
    def server(self):
        while True:
            arrived = self.queue.get()
            cb.hold(random.exponential(1.0))
            self.tally.visits += 1
            choice = random.uniform() if self.to_first < 1 else 0.0
            if choice < self.to_first:
                self.first.put(arrived)
            elif choice < self.to_either:
                self.second.put(arrived)
            else:
                self.tally.responses += 1
                self.tally.total += cb.now() - arrived


class Network(Tallied):
    stations: list[Station]

    def __init__(self, rows):
        self.stations = stations = [Station() for _ in rows]
        for station in stations:
            station.queue = cb.Store()
        for station, (rate, to_first, to_either, first, second) in zip(stations, rows, strict=True):
            station.rate, station.to_first, station.to_either = rate, to_first, to_either
            station.first, station.second = stations[first].queue, stations[second].queue
            station.tally = self


def tandem(horizon, seed):
    rows = [(0.0 if n else TANDEM_RATE, 1.0, 1.0, n + 1, 0) for n in range(TANDEM_QUEUES - 1)]
    return simulate(Network([*rows, (0.0, 0.0, 0.0, 0, 0)]), horizon, seed)


def network(horizon, seed):
    rows = [(NETWORK_RATE, ONWARD, 2 * ONWARD, *successors(n)) for n in range(NETWORK_QUEUES)]
    return simulate(Network(rows), horizon, seed)


class Closed(Tallied):
    q1: cb.Resource
    q2: cb.Resource
    q3: cb.Resource
    latest: int = 0

    @cb.process(copies=CUSTOMERS)
    def customer(self):
        at = 0
        while True:
            arrived = cb.now()
            if at == 2:
                self.latest += 1
                cb.this_process().priority_set(self.latest)
                work = random.uniform(0.5, 1.5)
                while True:
                    if self.q3.preempt() == 0:
                        began = cb.now()
                        if cb.hold(work) == 0:
                            break
                        work = max(0.0, work - (cb.now() - began))
                self.q3.release()
                cb.this_process().priority_set(0)
            elif at == 1:
                self.q2.acquire()
                cb.hold(random.exponential(0.6))
                self.q2.release()
            else:
                self.q1.acquire()
                cb.hold(random.exponential(1.0))
                self.q1.release()
                self.responses += 1
                self.total += cb.now() - arrived
            self.visits += 1
            choice, row = random.uniform(), CLOSED_ROUTING[at]
            at = 0 if choice < row[0] else 1 if choice < row[0] + row[1] else 2


def closed(horizon, seed):
    return simulate(Closed(), horizon, seed)


class Desk(Tallied):
    server: cb.Resource
    routine: cb.Store[float]

    @cb.process
    def routine_source(self):
        while True:
            cb.hold(random.exponential(1 / ROUTINE_RATE))
            self.routine.put(cb.now())

    @cb.process
    def urgent_source(self):
        while True:
            cb.hold(random.exponential(1 / URGENT_RATE))
            cb.spawn(Urgent, desk=self)

    @cb.process
    def first_routine_job(self):
        while True:
            arrived, work = self.routine.get(), random.exponential(1.0)
            while True:
                if self.server.acquire() == 0:
                    began = cb.now()
                    if cb.hold(work) == 0:
                        break
                    work = max(0.0, work - (cb.now() - began))
            self.server.release()
            self.visits += 1
            self.responses += 1
            self.total += cb.now() - arrived


class Urgent(cb.Model):
    desk: cb.Ref[Desk]

    @cb.process(priority=1)
    def life(self):
        arrived, desk = cb.now(), self.desk
        cb.this_process().timer_set(random.exponential(MEAN_PATIENCE), OUT_OF_PATIENCE)
        if desk.server.preempt() == 0:
            cb.this_process().timers_clear()
            cb.hold(random.exponential(1.0))
            desk.server.release()
            desk.visits += 1
            desk.responses += 1
            desk.total += cb.now() - arrived
        cb.release(self)


def priorities(horizon, seed):
    return simulate(Desk(), horizon, seed)


class Department(Tallied):
    nurses: cb.Resource
    machines: cb.Resource = cb.Resource(capacity=2)
    freed: cb.Condition
    doctors: int = 0
    busy: int = 0
    beds: int = BEDS

    @cb.predicate
    def can_review(self):
        return self.busy < self.doctors

    @cb.predicate
    def can_assess(self):
        return self.busy < self.doctors and self.beds > 0

    @cb.process
    def shifts(self):
        while True:
            for hour in range(24):
                self.nurses.set_capacity(NURSES[hour])
                self.doctors = DOCTORS[hour]
                self.freed.signal()
                cb.hold(60.0)

    @cb.process
    def thinned_source(self):
        while True:
            cb.hold(random.exponential(60 / PEAK))
            if random.uniform() * PEAK < PATIENTS_AN_HOUR[int(cb.now() / 60) % 24]:
                cb.spawn(Patient, ward=self)


class Patient(cb.Model):
    ward: cb.Ref[Department]

    @cb.function
    def see_doctor(self, duration: float) -> None:
        self.ward.busy += 1
        cb.hold(duration)
        self.ward.busy -= 1
        self.ward.visits += 1
        self.ward.freed.signal()

    @cb.process
    def life(self):
        arrived, ward = cb.now(), self.ward
        ward.nurses.acquire()
        cb.hold(random.triangular(3.0, 5.0, 10.0))
        ward.nurses.release()
        urgent = random.uniform() < 0.2
        cb.this_process().priority_set(1 if urgent else 0)
        while ward.busy >= ward.doctors or ward.beds == 0:
            ward.freed.wait_until(ward.can_assess)
        ward.beds -= 1
        mu, sigma = URGENT_ASSESSMENT if urgent else STANDARD_ASSESSMENT
        self.see_doctor(random.lognormal(mu, sigma))
        if random.uniform() < 0.6:
            lab_done = cb.now() + random.uniform(25.0, 55.0)  # the lab has no line
            ward.machines.acquire()
            cb.hold(random.gamma(9.0, 4 / 3))
            ward.machines.release()
            cb.hold(max(0.0, lab_done - cb.now()))
            ward.visits += 2
            while ward.busy >= ward.doctors:
                ward.freed.wait_until(ward.can_review)
            self.see_doctor(random.gamma(4.0, 2.5))
        cb.hold(random.uniform(10.0, 30.0))
        ward.beds += 1
        ward.freed.signal()
        ward.visits += 2  # triage and discharge
        ward.responses += 1
        ward.total += cb.now() - arrived
        cb.release(self)


def emergency(horizon, seed):
    return simulate(Department(), horizon, seed)
