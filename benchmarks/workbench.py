"""Time the workbench after an edit of a project's `B`: first the checks, then the note."""

import statistics
import sys
import time
from pathlib import Path

from calc.cli.jobs import prepare_process
from calc.serve.workspace import Workspace

prepare_process()  # as `calcnote serve` does
workspace = Workspace(Path(sys.argv[1]), [])
edits = workspace.load()
rounds = []
for step in range(500, 590, 10):
    edits.inputs["B"] = f"{step} mm"
    start = time.perf_counter()
    assert workspace.check(edits, None)["verdict"] == "pass"
    checked = time.perf_counter()
    workspace.note(edits)
    rounds.append((checked - start, time.perf_counter() - checked))
assert workspace.html
print(*map(statistics.median, zip(*rounds, strict=True)))
