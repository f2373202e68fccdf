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
    EventKind("SHIFT_CHANGE", 10, "change_shift", "shifts", "change of shift", "S"),
    EventKind("UNITS_CHANGE", 11, "change_units", "unit_shifts", "change of units", "U"),
    EventKind("FAILURE", 12, "fail", "failures", "failure", "F"),
    EventKind("REPAIR", 13, "repair", "failures", "repair", "M"),
    EventKind("END_OF_SERVICE", 20, "end_service", None, "departure", "D"),
    EventKind("END_OF_WORK", 21, "end_work", "paced", "departure", "D"),
    EventKind("END_OF_TURN", 22, "end_turn", "time_slices", "end of turn", "T"),
    EventKind("RENEGING", 30, "renege", "patience", "reneging", "R"),
    EventKind("BATCH_TIMEOUT", 31, "time_out", "timeouts", "batch timeout", "B"),
    EventKind("ARRIVAL", 40, "arrive", "sources", "arrival", "A"),
)
