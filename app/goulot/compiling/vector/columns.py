"""The items that the nodes of a beam have still to place, packed 16 to a block."""

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.lanes import LANES
from goulot.compiling.vector.memory import Array


@inner_kernel
def drop_closed(items: Array, packed: Array, open_bits: Array, columns: int) -> int:
    """Fill each column that no node has open with the last one, and return how many are left.

    `items` is [column], `packed` is [block, row, lane] and `open_bits` is [node, block].
    """
    for block in range((columns - 1) // LANES, -1, -1):
        in_use = 0
        for node in range(len(open_bits)):
            in_use |= open_bits[node, block]
        if in_use == 2**LANES - 1:
            continue
        for lane in range(LANES - 1, -1, -1):
            if in_use >> lane & 1 or block * LANES + lane >= columns:
                continue
            columns -= 1
            last_block, last_lane = divmod(columns, LANES)
            items[block * LANES + lane] = items[columns]
            for row in range(packed.shape[1]):
                packed[block, row, lane] = packed[last_block, row, last_lane]
            for node in range(len(open_bits)):
                bit = open_bits[node, last_block] >> last_lane & 1
                open_bits[node, last_block] ^= bit << last_lane
                open_bits[node, block] |= bit << lane
    return columns


@inner_kernel
def close(parent: Array, child: Array, column: int, columns: int) -> None:
    """Give the child its parent's open bits, but for one."""
    for block in range((columns + LANES - 1) // LANES):
        child[block] = parent[block]
    child[column // LANES] ^= 1 << column % LANES
