"""The numbers that a figure draws. A page keeps them packed, since writing them out takes longer than drawing."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wakecfd._types import Array

Block = Mapping[str, str | Array | tuple[Array, ...]]
"""Some rows of a table, by heading. Its columns broadcast together. A tuple is a sum, as a turned grid's east is."""


def packed(blocks: Sequence[Block]) -> str:
    return json.dumps([{heading: _packed(column) for heading, column in block.items()} for block in blocks])


def unpacked(text: str) -> dict[str, list[Any]]:
    """The table's columns. A cell is None where a block lacks the column, or a number."""
    blocks = [{heading: _unpacked(column) for heading, column in block.items()} for block in json.loads(text)]
    table: dict[str, list[Any]] = {heading: [] for block in blocks for heading in block}
    for block in blocks:
        columns = dict(zip(block, np.broadcast_arrays(*block.values()), strict=True))
        rows = next(iter(columns.values())).size
        for heading, cells in table.items():
            cells += map(_cell, columns[heading].ravel().tolist()) if heading in columns else [None] * rows
    return table


def _packed(column: str | Array | tuple[Array, ...]) -> Any:
    if isinstance(column, tuple):
        return {"sum": list(map(_packed, column))}
    if (array := np.asarray(column)).dtype.kind == "U":
        return array.tolist()
    data = base64.b64encode(zlib.compress(array.tobytes(), 1)).decode()
    return {"type": array.dtype.str, "shape": array.shape, "data": data}


def _unpacked(stored: Any) -> Array:
    if not isinstance(stored, dict):
        return np.array(stored)
    if "sum" in stored:
        return sum(map(_unpacked, stored["sum"]), np.zeros(()))
    array = np.frombuffer(zlib.decompress(base64.b64decode(stored["data"])), stored["type"]).reshape(stored["shape"])
    return array.astype(str).astype(float) if array.itemsize == 4 else array  # without digits that it never had


def _cell(value: Any) -> Any:
    return value if isinstance(value, str) else None if np.isnan(value) else float(f"{value:.10g}")
