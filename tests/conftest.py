import gc
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass

import pytest
from hypothesis import settings
from support import ROOT

import calc
from calc.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(200_000, 50, 100)


def pytest_sessionfinish():
    """Pytest's last collections can outlast the five seconds that xdist gives a worker to exit."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def own_figure_cache(tmp_path_factory):
    os.environ["CALCNOTE_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into a fresh current folder."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def evaluate(write):
    return lambda text, **inputs: calc.load(write("m.md", text)).evaluate(**inputs)


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def run(write, monkeypatch, capsys):
    """Runs the command line in this process. A fault of our own raises."""
    monkeypatch.setenv("CALCNOTE_DEBUG", "1")
    for lasting in ("freeze", "disable"):
        monkeypatch.setattr(gc, lasting, lambda: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["calcnote", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def start(write):
    """Starts the command line as a process of its own."""
    processes = []

    def start(*arguments, environment=None, **options):
        command = [sys.executable, "-m", "calc", *map(str, arguments)]
        variables = {**os.environ, "PYTHONPATH": str(ROOT), **(environment or {})}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen(command, env=variables, **pipes, **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        reason = "BROWSER TESTS NOT RUN: no Chromium on PATH; install it, or set CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
