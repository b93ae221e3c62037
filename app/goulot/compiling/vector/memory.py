"""Arrays as kernels need them: narrow, aligned, or with named fields."""

from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, Any]
"""An array whose integer width is chosen at run time."""


def lane_type(largest: int) -> type[np.integer[Any]]:
    """The narrowest lane that holds `largest` and one more, which stands for infinity."""
    return next(lane for lane in (np.uint16, np.uint32, np.int64) if largest < np.iinfo(lane).max)


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> Array:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    offset = -raw.ctypes.data % 64
    return np.ndarray(shape, dtype, raw, offset)


def record(**fields: type) -> Array:
    """Named numbers that a kernel can change and Python can read, as `record[0].name`."""
    layout: Any = np.dtype(list(fields.items()), align=True)
    return np.zeros(1, layout).view(np.recarray)
