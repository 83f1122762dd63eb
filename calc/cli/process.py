"""Settings of the interpreter that a command may choose, and a library may not."""

import gc
import io
import os
import sys


def prepare_process() -> None:
    gc.set_threshold(200_000, 50, 100)  # most of what a command allocates lives to its end
    sys.setrecursionlimit(10_000)  # brackets 100 deep, times the frames that each costs
    # Our matrices are tiny, and the threads would only compete with a batch's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
