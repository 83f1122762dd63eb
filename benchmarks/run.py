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


def once(*command):
    """With an empty output folder; and with no cached figure, unless the command changes an input."""
    for folder in ("out", *([] if "--set" in command else ["cache"])):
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


def in_turns(*commands, repeats=7):
    """Each command's median run. They take turns, so that a slow spell of the machine hits all alike."""
    rounds = [[once(*command) for command in commands] for _ in range(repeats)]
    by_time = (sorted(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
    return [runs[repeats // 2] for runs in by_time]


def row(work, ours, other="", ratio=None):
    print(f"| {work} | {ours} | {other} | {f'{ratio:.2f}' if ratio else ''} |", flush=True)


def our_chain(count):
    Path(f"c{count}.md").write_text(chain.calcnote_method(count), encoding="utf-8")
    return [*CALCNOTE, "build", f"c{count}.md", "--to", "html", "--out", "out"]


def check_ours(count):
    """Reads by lines, since a child's peak memory counts this process's."""
    with Path(f"out/c{count}.html").open(encoding="utf-8") as page:
        printed = next(filter(None, (re.match(rf"x_{count} = ([\d.]+)", line) for line in page)))
    assert math.isclose(float(printed[1]), chain.expected(count), rel_tol=1e-10)


def peer_chain(peer, count):
    Path(f"{peer}_run.py").write_text(getattr(chain, f"{peer}_script")(count), encoding="utf-8")
    return [sys.executable, f"{peer}_run.py"]


def bare_sphinx():
    Path("bare").mkdir(exist_ok=True)
    settings = "import sympy, pint\npint.UnitRegistry()\nextensions = ['myst_parser']"
    Path("bare/conf.py").write_text(settings, encoding="utf-8")
    Path("bare/index.md").write_text("# Bare\n\nOne line.\n", encoding="utf-8")
    return [sys.executable, "-m", "sphinx", "-q", "bare", "out"]


def against(peer, count, repeats):
    theirs, ours = in_turns(peer_chain(peer, count), our_chain(count), repeats=repeats)
    check_ours(count)
    assert math.isclose(float(theirs.output), chain.expected(count), rel_tol=1e-10), peer
    row(f"{count:,} formulas to HTML", ours, f"{peer}: {theirs}", ours.seconds / theirs.seconds)


def chains():
    against("efficalc", 200, repeats=15)
    against("handcalcs", 200, repeats=3)
    bare, ours = in_turns(bare_sphinx(), our_chain(200))
    row("200 formulas to HTML", ours, f"bare Sphinx: {bare}", ours.seconds / bare.seconds)
    against("efficalc", 2000, repeats=5)
    against("handcalcs", 2000, repeats=1)
    short, long = in_turns(our_chain(2000), our_chain(20_000), repeats=3)
    check_ours(20_000)
    row("20,000 formulas to HTML", long, f"our 2,000: {short}", long.seconds / short.seconds)


def arrays():
    Path("chain.md").write_text(chain.calcnote_method(30), encoding="utf-8")
    ours, by_hand = map(float, once(sys.executable, HERE / "arrays.py", "chain.md").output.split())
    row(
        "30 formulas, a million cases, in process",
        f"{ours:.3f} s",
        f"NumPy: {by_hand:.3f} s",
        ours / by_hand,
    )


def sweep():
    grids = ["--over", "B=301:800:1", "--over", "L_1=500:995:5", "--over", "z_e=10:100:10"]
    (timing,) = in_turns([*CALCNOTE, "sweep", X, *grids, "--out", "out/sweep.csv"], repeats=3)
    with Path("out/sweep.csv").open("rb") as table:
        assert sum(1 for _ in table) == 1_000_001
    row("A million cells of `x` to CSV", timing)


def note():
    build = to_pdf(X)
    bare, check, usage, cold, spacing, capacity = in_turns(
        bare_sphinx(),
        [*CALCNOTE, "check", X],
        [*CALCNOTE, "--help"],
        build,
        [*build, "--set", "B=590 mm"],
        [*build, "--set", "N_anchor_u=3 kN"],
    )
    row("`x` to PDF, figures included", cold, f"bare Sphinx: {bare}", cold.seconds / bare.seconds)
    for change, timing in (
        ("`B`, which changes figures", spacing),
        ("`N_anchor_u`, which doesn't", capacity),
    ):
        row(f"Again with another {change}", timing, "bare Sphinx", timing.seconds / bare.seconds)
    row("`calcnote check x`", check, "`x` to PDF", check.seconds / cold.seconds)
    row("`calcnote --help`", usage)


def many_cases(count):
    """`x` with a table of cases, which differ in zone, step and span."""
    rows = (
        f"{n},{('typical', 'corner')[n % 2]},{300 + n % 251},{500 + n % 173}" for n in range(count)
    )
    Path(f"cases{count}.csv").write_text(
        "\n".join(["name,zone,B [mm],L_1 [mm]", *rows]), encoding="utf-8"
    )
    settings = X.read_text(encoding="utf-8").partition("[[case]]")[0]
    Path(f"x{count}.toml").write_text(f'cases = "cases{count}.csv"\n{settings}', encoding="utf-8")
    return to_pdf(f"x{count}.toml")


def to_pdf(project):
    return [*CALCNOTE, "build", project, "--to", "pdf", "--out", "out"]


def sizes():
    few, *more = in_turns(*map(many_cases, (30, 300, 3000)), repeats=3)
    for count, timing in zip((300, 3000), more, strict=True):
        row(
            f"{count:,} cases of `x` to PDF",
            timing,
            f"30 cases: {few}",
            timing.seconds / few.seconds,
        )
    our_chain(2000)
    row("2,000 formulas to PDF", once(*to_pdf("c2000.md")))


def facade():
    project = X.with_name("facade-porcelain.toml")
    for work, command in (("`check`", lambda path: [*CALCNOTE, "check", path]), ("PDF", to_pdf)):
        ours, small = in_turns(command(project), command(X), repeats=5)
        row(f"`facade-porcelain`, {work}", ours, f"`x`: {small}", ours.seconds / small.seconds)


def workbench():
    checks, note = map(float, once(sys.executable, HERE / "workbench.py", X).output.split())
    row("The workbench after an edit of `x`: the checks; the note", f"{checks:.2f} s; {note:.2f} s")


def batch():
    names = [f"p{number}.toml" for number in range(100)]
    for number, name in enumerate(names):
        text = X.read_text(encoding="utf-8").replace('B = "600 mm"', f'B = "{500 + number} mm"')
        Path(name).write_text(text, encoding="utf-8")
    timing = once(*CALCNOTE, "build", *names, "--to", "pdf", "--out", "out")
    assert len(list(Path("out").glob("*.pdf"))) == len(names)
    row(f"100 variants of `x` to PDF, {os.cpu_count()} cores", timing)


def profiles():
    """A second table: the stages of three builds, each from its median run."""
    sampled = [sys.executable, HERE / "stages.py"]
    builds = {f"{count:,} formulas": our_chain(count)[len(CALCNOTE) :] for count in (200, 2000)}
    builds["`x` to PDF"] = ["build", X, "--to", "pdf", "--out", "out"]
    timings = in_turns(*([*sampled, *build] for build in builds.values()))
    columns = [{name: s for s, name in re.findall(r"([\d.]+) s  (.*)", t.output)} for t in timings]
    print(f"\n| Stage, seconds | {' | '.join(builds)} |\n|---|---|---|---|")
    for stage in dict.fromkeys(name for column in columns for name in column):
        cells = (f"{float(column[stage]):.2f}" if stage in column else "" for column in columns)
        print(f"| {stage} | {' | '.join(cells)} |")


def main():
    compileall.compile_dir(HERE.parent / "calc", quiet=1)
    print("| Work | Calcnote | Against | Ratio of times |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["CALCNOTE_CACHE"] = str(Path(folder, "cache"))
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        for part in (chains, arrays, sweep, note, sizes, facade, workbench, batch, profiles):
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part()


if __name__ == "__main__":
    main()
