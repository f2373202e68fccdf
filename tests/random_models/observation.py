"""Runs a model while checking its state after every event."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from desc.compiler.features import features_of
from desc.compiler.rendering import render_kernel
from desc.compiler.table import table_of
from desc.experiment.kernels import load_kernel
from desc.experiment.steps import busy_and_waiting
from desc.experiment.watcher import Listener, Watcher
from desc.model.measures import EXTRAS
from tests.random_models.features import FEATURES, spec_with
from tests.support import model_of

MOST_EVENTS = 50_000


@cache
def all_features():
    """The features of one kernel that can run every random model."""
    each = [
        features_of(model_of(spec_with(placed)), native=False)
        for placed in [*([(name, "b")] for name in FEATURES), [("feedback", "b"), ("block", "a")]]
    ]
    words = {
        key: tuple(sorted({word for uses in each for word in getattr(uses, key)}))
        for key in ("disciplines", "policies", "families")
    }
    words["families"] = tuple(sorted({*words["families"], "discrete", "exponential"}))
    flags = {key: True for key, value in vars(each[0]).items() if isinstance(value, bool)}
    flags |= {"native": False, "watched": False}
    return replace(each[0], **flags, **words, extras=frozenset(EXTRAS))


@cache
def kernel_with(uses, **changes):
    uses = replace(uses, **changes)
    return load_kernel(render_kernel(uses), uses.native)


def outcome(kernel, model):
    """The result, or the text of the model's error."""
    try:
        return kernel.simulate(table_of(model))
    except kernel.ModelError as error:
        return str(error)


class Run(Listener):
    def __init__(self, model, uses):
        self.model, self.moves, self.visits, self.now, self.error = model, [], [], 0.0, None
        kernel, table = kernel_with(uses, watched=True), table_of(model)
        sim = kernel.build(table, 0)
        sim.watcher = self.watcher = Watcher(sim, next(iter(model.entities)), [self])
        try:
            self.measures = kernel.replicate(table, sim).measures
        except kernel.ModelError as error:
            self.error = str(error)
        else:
            self.watcher.finish()

    def moved(self, move):
        self._tick(move.time)
        self.moves.append(move)

    def visited(self, visit):
        self.visits.append(visit)

    def stepped(self, watcher, kind):
        self._tick(watcher.now)
        assert watcher.sim.events < MOST_EVENTS, "the run does not end"
        state = self._state()
        for name, present in state.items():
            queue = self.model.queues[name]
            busy, waiting = busy_and_waiting(next(iter(present)).queue)
            blocked = len(blocked_among(present))
            where = f"{name} at {self.now}"
            assert busy + waiting + blocked == len(present), f"miscounted: {where}"
            assert busy + blocked == min(len(present), queue.servers or len(present)), where
            assert queue.capacity is None or len(present) <= queue.capacity, where
            if queue.waiting_room is not None and queue.preemption == "none":
                assert waiting <= queue.waiting_room, where
            if blocked:
                ahead = self.model.blockers[name]
                assert any(self._is_full(q, state) for q in ahead), f"needlessly blocked: {where}"

    def deadlocked(self):
        """The largest set of queues that can move only when one of them does."""
        state = self._state()
        jammed = {name for name, present in state.items() if self._is_jammed(name, present)}
        while free := {
            name
            for name in jammed
            for entity in blocked_among(state[name])
            # Only a model with a cycle of blocking notes what each entity waits for.
            if not hasattr(entity, "ahead") or entity.ahead.name not in jammed
        }:
            jammed -= free
        return jammed

    def _tick(self, time):
        assert time >= self.now, "the clock went back"
        self.now = time

    def _state(self):
        state = defaultdict(dict)
        for entity, whereabouts in self.watcher.present.items():
            assert whereabouts.visit.left is None, "an entity is between queues"
            state[whereabouts.place][entity] = whereabouts.visit
        return dict(state)

    def _is_full(self, name, state):
        queue, size = self.model.queues[name], len(state.get(name, ()))
        return size >= (queue.capacity or queue.servers + queue.waiting_room)

    def _is_jammed(self, name, present):
        queue = self.model.queues[name]
        for visit in present.values():
            if visit.started is None and queue.treatment_of(visit.entity).patience:
                return False
        return len(blocked_among(present)) in (queue.servers, queue.capacity)


def blocked_among(present):
    return [entity for entity, visit in present.items() if visit.ended is not None]
