"""The kinds of event. The tens of a code rank events that fall at one instant."""

from dataclasses import dataclass


@dataclass(frozen=True)
class EventKind:
    name: str
    code: int
    routine: str
    feature: str | None  # which models have it; None for all
    word: str  # in the table of steps
    letter: str


EVENTS = (
    EventKind("END_OF_SERVICE", 20, "end_service", None, "departure", "D"),
    EventKind("END_OF_WORK", 21, "end_work", "paced", "departure", "D"),
    EventKind("END_OF_TURN", 22, "end_turn", "time_slices", "end of turn", "T"),
    EventKind("RENEGING", 30, "renege", "patience", "reneging", "R"),
    EventKind("ARRIVAL", 40, "arrive", "sources", "arrival", "A"),
)
