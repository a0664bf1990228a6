"""The hot loops of a projection. They stand apart so that a case can be read and checked without importing numba."""

from wakecfd._jit import kernel
from wakecfd._types import Array, Indices


@kernel
def locate(positions: Array, nodes: Array, first: int, last: int, places: Array) -> None:
    """Each search begins where the one before it ended, since a cloud's points lie close together."""
    below = first
    for n in range(len(positions)):
        position = min(max(positions[n], nodes[first]), nodes[last])
        while below > first and position < nodes[below]:
            below -= 1
        while below < last and position >= nodes[below + 1]:
            below += 1
        places[n] = below + (position - nodes[below]) / (nodes[below + 1] - nodes[below]) if below < last else last


@kernel
def deposit(places: tuple[Array, ...], shares: Array, first: Indices, corners: Indices, boxes: Array) -> None:
    """Add each cloud's shares to its own box of nodes, which begins at its corner."""
    for cloud in range(len(boxes)):
        box, corner = boxes[cloud], corners[cloud]
        for n in range(first[cloud], first[cloud + 1]):
            x, y, z = places[0][n] - corner[0], places[1][n] - corner[1], places[2][n] - corner[2]
            i, j, k = int(x), int(y), int(z)
            for a in range(2):
                for b in range(2):
                    share = shares[n] * (x - i if a else 1 - (x - i)) * (y - j if b else 1 - (y - j))
                    box[i + a, j + b, k] += share * (1 - (z - k))
                    box[i + a, j + b, k + 1] += share * (z - k)


@kernel
def multiply(rows: Indices, columns: Indices, values: Array, vector: Array, product: Array) -> None:
    """Add a sparse matrix times `vector` to `product`."""
    for n in range(len(values)):
        product[rows[n]] += values[n] * vector[columns[n]]
