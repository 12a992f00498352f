"""How the solver uses the computer: compiled loops, threads and the limit on size."""

from fea.solve._runtime._compiled import compiled
from fea.solve._runtime._product import product
from fea.solve._runtime._size_limit import check_history, check_memory, check_size, check_transient
from fea.solve._runtime._threads import serial_blas, side_by_side, thread_count

__all__ = [
    "check_history",
    "check_memory",
    "check_size",
    "check_transient",
    "compiled",
    "product",
    "serial_blas",
    "side_by_side",
    "thread_count",
]
