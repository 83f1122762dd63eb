"""The guards, the start page's folder and the launcher, on servers that the tests start."""

import asyncio
import json
import sys
import threading
import webbrowser
from urllib.request import ProxyHandler, build_opener

import pytest
from support import method_text

from calc.problems import CalcError
from calc.serve import launcher
from calc.serve.folder import Folder
from calc.serve.progress import Watched

METHOD = method_text(inputs="x [m] in 0 .. 9", checks="c: x <= 5 [m]").replace(
    "---\n", "---\ntitle: Mine\n", 1
)
PROJECT = 'method = "m.md"\n[title]\ncode = "A-1"\n[inputs]\nx = "{} m"\n'


def test_one_project_is_served_to_its_own_page_alone(serve, write):
    write("m.md", METHOD)
    write("other.toml", PROJECT.format(7))
    served = serve(path := write("p.toml", PROJECT.format(1)))
    edits = {
        "revision": served.ask("/api/project")[1]["revision"],
        "inputs": {"x": "2 m"},
        "cases": [],
    }
    assert served.ask("/api/check", edits, project="other.toml")[1]["verdict"] == "pass"
    assert served.ask("/api/project", headers={"Host": "other.example"})[0] == 403
    assert served.ask("/api/save", edits, {"Origin": "http://other.example"})[0] == 403
    assert served.ask("/note", headers={"Sec-Fetch-Site": "cross-site"})[0] == 403
    assert served.ask("/api/save", b"", {"Content-Length": "20000001"})[0] == 413
    assert served.ask("/api/check", iter([b" " * 1_000_000] * 20 + [b" "]))[0] == 413
    assert served.ask("/api/projects")[0] == 404
    assert served.ask("/api/compare", {"edits": edits, "other": "other.toml"})[0] == 409
    assert served.ask("/api/check", edits | {"settings": {"cases": "other.toml"}})[0] == 409
    assert served.ask("/api/check", edits | {"settings": {"preface": "m.md"}})[0] == 409
    assert served.ask("/api/check", edits | {"rows": {"t": "other.toml"}})[0] == 409
    assert served.ask("/api/save", edits)[0] == 200  # as release 0.1.1 sends it, with no title
    assert path.read_text() == PROJECT.format(2)


def test_the_start_page_needs_its_own_token(serve, write):
    write("m.md", METHOD)
    write("p.toml", PROJECT.format(1))
    served, other = serve(), serve()
    assert served.ask("/api/project", project="p.toml")[1]["inputs"] == {"x": "1 m"}
    for token in ("", "я", other.address.partition("token=")[2]):
        for path in ("/", "/note", "/api/projects", "/api/project", "/api/alive"):
            assert served.ask(path, project="p.toml", token=token)[0] == 403
        assert served.ask("/api/quit", {}, token=token)[0] == 403
    assert served.ask("/static/form.html", token="")[0] == 404
    assert served.ask("/", headers={"Host": "other.example"})[0] == 403


@pytest.fixture
def folder(write):
    write("outside.md", METHOD)
    write("outside.toml", 'method = "outside.md"')
    return Folder(write("job/m.md", METHOD).parent)


def test_projects_are_listed_with_their_verdicts(folder, write):
    for name, x in {"good": 1, "bad": 7, "wrong": 70}.items():
        write(f"job/{name}.toml", PROJECT.format(x))
    write("job/old/broken.toml", 'method = "../m.md"\n[inputs')
    write("job/pyproject.toml", "[project]")
    folder.create("Дом", "m.md", example=False)
    folder.copy("bad.toml", "bad-2")
    verdicts = {
        one["name"]: folder.verdict(one["name"], "en")["verdict"] for one in folder.projects()
    }
    assert verdicts == {
        "good.toml": "pass",
        "bad.toml": "fail",
        "bad-2.toml": "fail",
        "wrong.toml": "error",
        "old/broken.toml": "error",
        "Дом.toml": "unfilled",
    }
    assert folder.offered_methods()[-1] == {"name": "m.md", "title": "Mine", "hasExample": False}
    assert (
        folder.verdict(folder.create("sample", "steel-frame", example=True), "en")["verdict"]
        != "unfilled"
    )


@pytest.mark.parametrize(
    "name", ["", "../a", "a/b", "a\\b", "c:a", "NUL", "a.", ".a", "a" * 300, "P", "\0"]
)
def test_a_new_project_replaces_nothing_and_stays_in_the_folder(folder, write, tmp_path, name):
    write("job/p.toml", "# mine")
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(CalcError):
        folder.create(name, "m.md", example=False)
    with pytest.raises(CalcError):
        folder.copy("p.toml", name)
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(
    "text",
    [
        'method = "../outside.md"',
        'method = "m.md"\ncases = "../a.csv"',
        'method = "m.md"\nappendices = ["../outside.md"]',
        'method = "m.md"\nrows.top.layer = "../a.csv"',
        'method = "m.md"\n[[case]]\nrows = {layer = "../a.csv"}',
    ],
)
def test_a_project_of_the_folder_reads_nothing_outside_it(folder, write, text):
    write("job/p.toml", text)
    assert "outside the open folder" in folder.verdict("p.toml", "en")["reason"]


def test_no_name_leads_out_of_the_folder(folder, tmp_path):
    names = ["../outside.toml", "..\\outside.toml", str(tmp_path / "outside.toml")]
    if sys.platform != "win32":  # where a link takes a privilege
        (folder.root / "link.toml").symlink_to(tmp_path / "outside.toml")
        names.append("link.toml")
    for name in names:
        for reach in (folder.workspace, lambda name: folder.copy(name, "copy")):
            with pytest.raises(CalcError, match="outside the open folder"):
                reach(name)
    with pytest.raises(CalcError, match="outside the open folder"):
        folder.create("new", "../outside.md", example=False)
    assert folder.projects() == []


def test_the_launcher_needs_no_console_and_quits_from_its_page(write, tmp_path, monkeypatch):
    pages, direct = [], build_opener(ProxyHandler({}))

    def browse(address):
        try:
            pages.append(direct.open(address).read().decode())
        finally:
            direct.open(address.replace("/?", "/api/quit?"), b"")

    monkeypatch.setattr(webbrowser, "open", browse)
    monkeypatch.setattr(launcher, "_USUAL_PORT", 0)
    monkeypatch.setattr("platformdirs.user_log_path", lambda *_, **__: tmp_path)
    monkeypatch.setattr(sys, "argv", ["calcnote-workbench", "Мои расчёты"])
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    running = threading.Thread(target=launcher.main, daemon=True)
    running.start()
    running.join(60)
    assert not running.is_alive()
    assert str(tmp_path / "Мои расчёты") in pages[0]


def test_a_study_shows_its_progress_and_stops_when_its_page_lets_go():
    dropped, steps = threading.Event(), []

    def study(progress):
        for step in range(1, 5):
            progress(step, 4)
            steps.append(step)
            dropped.wait(60)
        return {}

    async def watch():
        lines = Watched(study, "en").lines()
        while json.loads(await anext(lines))["progress"] != 0.25:
            pass
        await lines.aclose()
        dropped.set()

    asyncio.run(watch())
    assert steps == [1]
