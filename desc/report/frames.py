"""Tables as pandas DataFrames."""

from collections.abc import Iterable, Sequence
from typing import Any

from desc.experiment.extras import MissingExtra, is_installed


def data_frame(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Any:
    """The columns after `measure` are floats, even where every one is null."""
    if not is_installed("pandas"):
        raise MissingExtra("to_pandas() needs pandas; run: pip install pandas")
    import pandas

    numbers = columns[columns.index("measure") + 1 :]
    return pandas.DataFrame(list(rows), columns=columns).astype(dict.fromkeys(numbers, float))
