"""Each block's rows, cut to the reader's selection and packed by column."""

from collections.abc import Mapping, Sequence
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from elemflow.outputs.report.blocks import Block
from elemflow.quoting import identifier, literal

# With 48 regions, 5 years and 4 elements this leaves 125 rows to each choice.
ROWS_PER_BLOCK = 120_000
_FEWEST_ROWS = 10
_SIGNIFICANT_DIGITS = 5


def fetch_rows(
    connection: duckdb.DuckDBPyConnection,
    block: Block,
    choosers: Sequence[str],
    selection: Mapping[str, Sequence[str]],
) -> pd.DataFrame:
    """Where rows are cut to the largest, `rows_in_all` says how many the choice has."""
    columns = connection.sql(block.sql).columns
    conditions = [
        f"coalesce({name}::varchar in ({', '.join(map(literal, chosen))}), true)"
        for name, chosen in selection.items()
        if chosen and name in columns
    ]
    sql = f"from ({block.sql}) where {' and '.join(conditions) or 'true'}"
    if block.top is not None:
        keys = ", ".join(identifier(name) for name in choosers if name in columns) or "true"
        order = f"abs({identifier(block.largest)}) desc nulls last"
        sql = f"""
            with selected as materialized ({sql}),
            choices as (select count(*) as n from (select distinct {keys} from selected))
            select selected.*, count(*) over (partition by {keys}) as rows_in_all
            from selected, choices
            qualify row_number() over (partition by {keys} order by {order}, hash(selected))
                <= least({block.top}, greatest({_FEWEST_ROWS}, {ROWS_PER_BLOCK} // n))
            order by {"" if keys == "true" else keys + ","} {order}, hash(selected)
        """
    return connection.execute(sql).df()


def pack_columns(rows: pd.DataFrame) -> dict[str, dict[str, list[Any]]]:
    """Numbers are rounded, and other values stand once, with a position in each row."""
    return {str(name): _pack(column) for name, column in rows.items()}


def _pack(column: pd.Series) -> dict[str, list[Any]]:
    if pd.api.types.is_float_dtype(column):
        numbers = column.to_numpy(float, na_value=np.nan)
        rounded = np.strings.mod(f"%.{_SIGNIFICANT_DIGITS}g", numbers).astype(float)
        return {"values": np.where(np.isfinite(numbers), rounded.astype(object), None).tolist()}  # type: ignore[call-overload]
    positions, distinct = pd.factorize(column)
    return {"positions": positions.tolist(), "distinct": distinct.tolist()}
