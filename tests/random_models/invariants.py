"""What holds for every run, worked out from its moves and visit records."""

from collections import Counter, defaultdict
from itertools import pairwise
from math import inf, isclose, isnan

from desc.experiment.watcher import LOST, OUTSIDE

TURNED_AWAY = ("rejected", "balked")


def close(one, other):
    return isclose(one, other, rel_tol=1e-7, abs_tol=1e-7)


def check(run):
    if run.error:
        assert "deadlock" in run.error.lower(), run.error
        assert run.deadlocked(), f"no such deadlock: {run.error}"
        return
    assert not run.deadlocked(), "a deadlock went unnoticed"
    for visit in run.visits:
        check_visit(visit)
    check_paths(run)
    books = Books(run)
    books.check_system()
    for name in run.model.queues:
        visits = [visit for visit in run.visits if visit.queue == name]
        books.check_visits(name, visits)
        books.check_servers(name, visits)
        if len(run.model.entities) > 1:
            for entity in run.model.entities:
                books.check_visits(f"{name}.{entity}", [v for v in visits if v.entity == entity])
    books.check_stop()


def check_visit(visit):
    times = [t for t in (visit.arrived, visit.started, visit.ended, visit.left) if t is not None]
    assert times == sorted(times), visit
    if visit.outcome == "served":
        assert min(visit.wait, visit.service, visit.blocked) >= 0, visit
        assert close(visit.left - visit.arrived, visit.wait + visit.service + visit.blocked), visit
        assert close(visit.blocked, visit.left - visit.ended), visit
        assert visit.wait >= visit.started - visit.arrived - 1e-7, visit
    elif visit.outcome == "reneged":
        assert visit.started is None and close(visit.wait, visit.left - visit.arrived), visit


def check_paths(run):
    """Each entity is in one place at a time, and each stay at a queue has one record."""
    paths, stays = defaultdict(list), Counter()
    for move in run.moves:
        paths[move.id].append(move)
    for number, path in paths.items():
        assert path[0].origin == OUTSIDE
        for move, following in pairwise([*path, None]):
            if move.destination in run.model.queues:
                stays[number, move.destination, move.time, following and following.time] += 1
            else:
                assert following is None
    admitted = [visit for visit in run.visits if visit.outcome not in TURNED_AWAY]
    assert stays == Counter((v.id, v.queue, v.arrived, v.left) for v in admitted)


class Books:
    """Compares the measures with sums over the part of the run that follows the warm-up."""

    def __init__(self, run):
        self.run, self.start = run, run.model.run.warmup
        self.end = run.measures["system.end_time"]

    def counts(self, time):
        return time is not None and (time > self.start or not self.start)

    def span(self, since, until):
        return max(0, (self.end if until is None else until) - max(since, self.start))

    def same(self, name, expected):
        """A measure that the model lacks must have nothing to count."""
        value = self.run.measures.get(name, 0)
        if expected is None:
            assert name not in self.run.measures or value is None or isnan(value), name
        else:
            assert close(value, expected), f"{name} is {value}, not {expected}"

    def tally(self, name, values):
        if f"{name}.count" not in self.run.measures:
            assert not any(values), name
            return
        self.same(f"{name}.count", len(values))
        self.same(f"{name}.mean", sum(values) / len(values) if values else None)
        self.same(f"{name}.max", max(values, default=None))

    def level(self, name, spans):
        if self.end > self.start:
            self.same(f"{name}.area", sum(self.span(*each) for each in spans))
            self.same(f"{name}.final", sum(until is None for _, until in spans))

    def check_system(self):
        moves = self.run.moves
        came = {move.id: move.time for move in moves if move.origin == OUTSIDE}
        exits, losses = (
            {move.id: move.time for move in moves if move.destination == to}
            for to in ("exit", LOST)
        )
        for name, times in (("arrivals", came), ("departures", exits), ("lost", losses)):
            self.same(f"system.{name}", sum(map(self.counts, times.values())))
        self.tally("system.response", [t - came[n] for n, t in exits.items() if self.counts(t)])
        gone = exits | losses
        self.level("system.size", [(time, gone.get(n)) for n, time in came.items()])

    def check_visits(self, scope, visits):
        ended = defaultdict(list)
        for visit in visits:
            if self.counts(visit.left):
                ended[visit.outcome].append(visit)
        self.same(f"{scope}.arrivals", sum(self.counts(visit.arrived) for visit in visits))
        for outcome in ("served", "reneged", *TURNED_AWAY):
            self.same(f"{scope}.{outcome}", len(ended[outcome]))
        for part in ("wait", "service", "blocked"):
            self.tally(f"{scope}.{part}", [getattr(visit, part) for visit in ended["served"]])
        self.tally(f"{scope}.response", [v.left - v.arrived for v in ended["served"]])
        self.tally(f"{scope}.wait_before_reneging", [visit.wait for visit in ended["reneged"]])
        self.level(f"{scope}.size", [(visit.arrived, visit.left) for visit in visits])
        target = self.run.model.queues[scope.split(".")[0]].target_wait
        if target is not None and (decided := len(ended["served"]) + len(ended["reneged"])):
            prompt = sum(v.started - v.arrived <= target + 1e-9 for v in ended["served"])
            self.same(f"{scope}.service_level", prompt / decided)

    def check_servers(self, name, visits):
        if self.end <= self.start:
            return
        measures, servers = self.run.measures, self.run.model.queues[name].servers
        self.level(
            f"{name}.blocked_servers", [(v.ended, v.left) for v in visits if v.ended is not None]
        )
        busy, waiting, blocked = (
            measures.get(f"{name}.{level}.area", 0)
            for level in ("busy_servers", "queue_length", "blocked_servers")
        )
        self.same(f"{name}.size.area", busy + waiting + blocked)
        # A visit that the warm-up or the stop cuts adds something between nothing and its span.
        whole = [v for v in visits if v.left is not None and v.arrived >= self.start]
        cut = sum(self.span(v.arrived, v.left) for v in visits)
        cut -= sum(v.left - v.arrived for v in whole)
        for area, part in ((busy, "service"), (waiting, "wait")):
            known = sum(getattr(visit, part) or 0 for visit in whole)
            assert known - 1e-7 <= area <= known + cut + 1e-7, f"{name}: area of {part}"
        if servers:
            on_duty = servers * (self.end - self.start)
            self.same(f"{name}.utilization", busy / on_duty)
            self.same(f"{name}.idle", 1 - (busy + blocked) / on_duty)
            if f"{name}.server_1.utilization" in measures:
                each = [measures[f"{name}.server_{n + 1}.utilization"] for n in range(servers)]
                self.same(f"{name}.utilization", sum(each) / servers)

    def check_stop(self):
        """The run ends at a limit or empty, and no cancelled event stretches it."""
        until, measures = self.run.model.run.until, self.run.measures
        limits = {f"{name}.served": count for name, count in dict(until.served).items()}
        limits |= {"system.departures": until.departures, "system.events": until.events}
        reached = any(measures[name] >= (limit or inf) for name, limit in limits.items())
        assert self.run.now <= self.end <= (until.time or inf)
        assert measures["system.events"] <= (until.events or inf)
        if not reached and self.end != until.time:
            assert not self.run.watcher.present, "it stopped with work to do"
            assert close(self.end, self.run.moves[-1].time) or self.end == self.start
