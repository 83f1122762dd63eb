"""Runs a command of ours, and prints where its time went: python benchmarks/stages.py check x

It samples the stack every millisecond. A tracing profiler would inflate the Python beside the
imports and Typst, and those are what the stages are compared with.
"""

import runpy
import signal
import time
from collections import Counter

# An import counts towards the outermost of these that is being imported.
LIBRARIES = {
    "sympy": "Importing SymPy",
    "numpy": "Importing NumPy",
    "matplotlib": "Importing matplotlib",
    **dict.fromkeys(("sphinx", "docutils", "myst_parser"), "Importing Sphinx and MyST"),
}
# Any other time counts towards the innermost of these functions.
STAGES = {
    "_parser": "Building Lark's tables",
    "read_project": "Reading the method",
    "evaluate": "Calculating",
    "Note.__init__": "Choosing digits",
    "build_note": "Running Sphinx",
    "block_nodes": "Laying out lines and tables",
    "figure_node": "Drawing figures",
    "svg_of": "Drawing figures",
    "web_page": "Writing HTML or Typst",
    "pdf_of": "Typst",
    "Writer.render": "Writing HTML or Typst",
}


def stage(frame):
    frames = []
    while frame:
        frames.append(frame)
        frame = frame.f_back
    loading = [f.f_locals["name"] for f in frames if f.f_code.co_name == "_find_and_load"]
    if loading:
        known = (LIBRARIES.get(name.partition(".")[0]) for name in reversed(loading))
        return next(filter(None, known), "Other imports, ours included")
    ours = (f for f in frames if f.f_globals.get("__name__", "").startswith("calc."))
    return next(filter(None, (STAGES.get(f.f_code.co_qualname) for f in ours)), "The rest")


def main():
    seconds, last = Counter(), time.perf_counter()

    def sample(_signal, frame):
        """A call into C holds the signal back, so a sample weighs the time since the last one."""
        nonlocal last
        seconds[stage(frame)] += time.perf_counter() - last
        signal.setitimer(signal.ITIMER_REAL, 0.001)
        last = time.perf_counter()

    signal.signal(signal.SIGALRM, sample)
    signal.setitimer(signal.ITIMER_REAL, 0.001)
    try:
        runpy.run_module("calc", run_name="__main__")
    finally:
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        for name, spent in seconds.most_common():
            print(f"{spent:7.3f} s  {name}")


if __name__ == "__main__":
    main()
