"""The memory that a calculation may still take, and its lines of progress."""

import time
from collections.abc import Iterator
from typing import Any

from pyscf import lib

NUMBERS_PER_MB = 1e6 / 8
# A process that has passed max_memory already can still afford so much.
LEAST_MB = 20
# Of what is left, for PySCF's own buffers and for what the allocator keeps.
SPARE_PART = 0.15
# Numbers in a passing buffer: a larger one leaves the cache, and gains nothing.
BUFFER = 4e6
# At PySCF's usual verbosity, a run speaks after so many silent seconds.
QUIET_SECONDS = 10


class Resources:
    """Sizes count real numbers in double precision."""

    def __init__(self, owner: Any) -> None:
        self.log, self.max_memory = lib.logger.new_logger(owner), owner.max_memory
        self.start = self.last_line = time.perf_counter()

    def free(self) -> float:
        return float(max((1 - SPARE_PART) * (self.max_memory - lib.current_memory()[0]), LEAST_MB) * NUMBERS_PER_MB)

    def batch(self, item: float, most: float = BUFFER) -> int:
        """How many items of this size a passing buffer takes."""
        return max(1, int(min(most, self.free() / 4) / max(item, 1)))

    def slices(self, count: int, batch: int, job: str = "") -> Iterator[slice]:
        for first in range(0, count, batch):
            yield slice(first, min(first + batch, count))
            if job:
                self.show(f"{job}: {min(first + batch, count) / count:.0%}")

    def show(self, text: str) -> None:
        now = time.perf_counter()
        is_due = now - self.last_line > QUIET_SECONDS
        (self.log.note if is_due else self.log.info)("BSDA, %.1f s: %s", now - self.start, text)
        self.last_line = now if is_due else self.last_line
