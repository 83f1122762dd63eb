"""Times Calcnote and its peers as whole processes, and prints a Markdown table. Needs Linux or macOS.

Arguments pick parts by name: python benchmarks/run.py chains note
"""

import compileall
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import chain

HERE = Path(__file__).parent.resolve()
X = HERE.parent / "projects" / "x.toml"
CALCNOTE = [sys.executable, "-m", "calc"]


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def once(command, keep_figures=False):
    for folder in ("out", *([] if keep_figures else ["cache"])):
        shutil.rmtree(folder, ignore_errors=True)
    with Path("printed").open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"failed: {command[:6]}")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Timing(seconds, peak, Path("printed").read_text(encoding="utf-8"))


def best(command, repeats=3):
    return min((once(command) for _ in range(repeats)), key=lambda timing: timing.seconds)


def row(work, ours, other="", ratio=None):
    print(f"| {work} | {ours} | {other} | {f'{ratio:.2f}' if ratio else ''} |", flush=True)


def our_chain(count, repeats):
    Path("chain.md").write_text(chain.calcnote_method(count), encoding="utf-8")
    timing = best([*CALCNOTE, "build", "chain.md", "--to", "html", "--out", "out"], repeats)
    printed = re.search(
        rf"x_{count} = ([\d.]+)", Path("out/chain.html").read_text(encoding="utf-8")
    )
    assert math.isclose(float(printed[1]), chain.expected(count), rel_tol=1e-10)
    return timing


def chains():
    for count, repeats in ((200, 3), (2000, 1)):
        ours = our_chain(count, 3)
        for peer in ("efficalc", "handcalcs"):
            Path("peer.py").write_text(getattr(chain, f"{peer}_script")(count), encoding="utf-8")
            theirs = best([sys.executable, "peer.py"], repeats)
            assert math.isclose(float(theirs.output), chain.expected(count), rel_tol=1e-10), peer
            row(
                f"{count:,} formulas to HTML",
                ours,
                f"{peer}: {theirs}",
                ours.seconds / theirs.seconds,
            )
    long = our_chain(20_000, 1)
    row("20,000 formulas to HTML", long, "our 2,000", long.seconds / ours.seconds)


def arrays():
    Path("chain.md").write_text(chain.calcnote_method(30), encoding="utf-8")
    ours, by_hand = map(
        float, once([sys.executable, HERE / "arrays.py", "chain.md"]).output.split()
    )
    row(
        "30 formulas, a million cases, in process",
        f"{ours:.3f} s",
        f"NumPy: {by_hand:.3f} s",
        ours / by_hand,
    )


def sweep():
    grids = ["--over", "B=301:800:1", "--over", "L_1=500:995:5", "--over", "z_e=10:100:10"]
    timing = best([*CALCNOTE, "sweep", X, *grids, "--out", "out/sweep.csv"])
    with Path("out/sweep.csv").open("rb") as table:  # by lines, since a child's peak counts ours
        assert sum(1 for _ in table) == 1_000_001
    row("A million cells of `x` to CSV", timing)


def note():
    Path("bare").mkdir(exist_ok=True)
    Path("bare/conf.py").write_text(
        "import sympy, pint\npint.UnitRegistry()\nextensions = ['myst_parser']"
    )
    Path("bare/index.md").write_text("# Bare\n\nOne line.\n")
    bare = best([sys.executable, "-m", "sphinx", "-q", "bare", "out"])
    build = [*CALCNOTE, "build", X, "--to", "pdf", "--out", "out"]
    cold = best(build)
    changes = (
        once([*build, "--set", f"B={spacing} mm"], keep_figures=True) for spacing in (590, 580, 570)
    )
    changed = min(changes, key=lambda timing: timing.seconds)
    row("`x` to PDF, figures included", cold, f"bare Sphinx: {bare}", cold.seconds / bare.seconds)
    row("The same after `B` changes", changed, "bare Sphinx", changed.seconds / bare.seconds)
    check = best([*CALCNOTE, "check", X])
    row("`calcnote check x`", check, "`x` to PDF", check.seconds / cold.seconds)
    row("`calcnote --help`", best([*CALCNOTE, "--help"]))


def batch():
    names = [f"p{number}.toml" for number in range(100)]
    for number, name in enumerate(names):
        text = X.read_text(encoding="utf-8").replace('B = "600 mm"', f'B = "{500 + number} mm"')
        Path(name).write_text(text, encoding="utf-8")
    timing = once([*CALCNOTE, "build", *names, "--to", "pdf", "--out", "out"])
    assert len(list(Path("out").glob("*.pdf"))) == len(names)
    row(f"100 variants of `x` to PDF, {os.cpu_count()} cores", timing)


def main():
    compileall.compile_dir(HERE.parent / "calc", quiet=1)
    print("| Work | Calcnote | Against | Ratio of times |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["CALCNOTE_CACHE"] = str(Path(folder, "cache"))
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        for part in (chains, arrays, sweep, note, batch):
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part()


if __name__ == "__main__":
    main()
