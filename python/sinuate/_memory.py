"""Memory for large grids. Getting new pages from the system takes longer than filling them."""

import math
import weakref
from collections import deque

import numpy as np
from numpy.typing import NDArray

# In bytes. The allocator keeps smaller blocks itself, and a larger one would be missed.
_WORTH_KEEPING = range(1 << 20, 1 << 27)
_CACHE_LINE = 64

_spare: deque[NDArray[np.float32]] = deque(maxlen=1)


def recycled(shape: tuple[int, ...]) -> NDArray[np.float32]:
    """As `np.empty`, in the memory of the last such array that is no longer used, if that fits."""
    size = math.prod(shape)
    if 4 * size not in _WORTH_KEEPING:
        return np.empty(shape, np.float32)
    try:
        block = _spare.pop()
    except IndexError:
        block = np.empty(0, np.float32)
    if block.size != size:
        block = _aligned(size)
    # Every view keeps this array alive. Without the memoryview between, they would refer to the block.
    lent = np.frombuffer(block.data, np.float32)
    weakref.finalize(lent, _spare.append, block).atexit = False
    return lent.reshape(shape)


def _aligned(size: int) -> NDArray[np.float32]:
    """It starts on a cache line, so that no vector store has to straddle two."""
    roomy = np.empty(size + _CACHE_LINE // 4, np.float32)
    return roomy[-roomy.ctypes.data % _CACHE_LINE // 4 :][:size]
