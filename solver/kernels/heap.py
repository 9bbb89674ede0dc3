"""A binary min-heap of (key, item) rows. The caller keeps its size."""

from solver.kernels.arrays import Ints
from solver.kernels.compiler import inlined


@inlined
def _precedes(heap: Ints, row: int, key: int, item: int) -> bool:
    return bool(heap[row, 0] < key or (heap[row, 0] == key and heap[row, 1] < item))


@inlined
def push(heap: Ints, size: int, key: int, item: int) -> int:
    """Add an item, and return the new size."""
    hole = size
    while hole > 0 and not _precedes(heap, (hole - 1) // 2, key, item):
        parent = (hole - 1) // 2
        heap[hole, 0], heap[hole, 1] = heap[parent, 0], heap[parent, 1]
        hole = parent
    heap[hole, 0], heap[hole, 1] = key, item
    return size + 1


@inlined
def pop(heap: Ints, size: int) -> int:
    """Drop the least item, which is row 0, and return the new size."""
    size -= 1
    key, item = heap[size, 0], heap[size, 1]
    hole, child = 0, 1
    while child < size:
        if child + 1 < size and _precedes(heap, child + 1, heap[child, 0], heap[child, 1]):
            child += 1
        if not _precedes(heap, child, key, item):
            break
        heap[hole, 0], heap[hole, 1] = heap[child, 0], heap[child, 1]
        hole, child = child, 2 * child + 1
    heap[hole, 0], heap[hole, 1] = key, item
    return size
