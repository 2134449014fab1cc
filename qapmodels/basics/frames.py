"""Rows as a pandas DataFrame. pandas is optional, and is imported only here."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame


def data_frame(rows: Iterable[Mapping[str, object]], columns: Sequence[str]) -> "DataFrame":
    """Return the rows as a DataFrame, which has these columns even if there is no row."""
    try:
        import pandas
    except ImportError:
        raise ImportError("`to_dataframe` needs pandas: pip install pandas") from None
    return pandas.DataFrame([dict(row) for row in rows], columns=list(columns))
