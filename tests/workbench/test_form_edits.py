"""What the form's save does to a project file."""

import random
import tomllib

import pytest
from support import method_text

from calc.problems import CalcError
from calc.serve.edits import CaseEdit
from calc.serve.workspace import Workspace

HEAD = 'method = "m.md"\n'
NAMES = "abcd"


@pytest.fixture
def saved(write):
    """Opens a project in the form, changes it, saves it, and gives the file's text."""
    write("m.md", method_text("y = a + b + c + d", inputs="\n".join(f"{n} = 1" for n in NAMES)))

    def saved(text, change):
        path = write("p.toml", HEAD + text)
        workspace = Workspace(path, ())
        change(edits := workspace.load())
        workspace.save(edits)
        return path.read_bytes().decode().removeprefix(HEAD)

    return saved


def new_case(name, **inputs):
    return lambda edits: edits.cases.append(CaseEdit(origin=None, name=name, inputs=inputs))


def typed(**inputs):
    return lambda edits: edits.inputs.update(inputs)


def without(index):
    return lambda edits: edits.cases.pop(index)


ONE, TWO = '# low\n[[case]]\nname = "1"\n', '# high\n[[case]]\nname = "2"  # top\n'
LIST = "[inputs]\na = [  # spans\n  1,  # one\n  # the usual\n  2,\n  3,  # three\n]\n"


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        (ONE + "a = 2", new_case("2", a="3"), ONE + 'a = 2\n\n[[case]]\nname = "2"\na = 3\n'),
        (f"\n{ONE}\n{TWO}", without(0), f"\n{TWO}"),
        (f"\n{ONE}\n{TWO}", without(1), f"\n{ONE}"),
        (ONE + TWO + "# sheet\n[title]\n", without(1), ONE + "# sheet\n[title]\n"),
        (
            ONE + "# sheet\n[title]\n",
            new_case("2"),
            ONE + '\n[[case]]\nname = "2"\n# sheet\n[title]\n',
        ),
        (f"[inputs]\na = 2\n\n{ONE}", typed(b="3"), f"[inputs]\na = 2\nb = 3\n\n{ONE}"),
        (
            "[inputs]\n# Width\n# b = 1\n\na = 2\n",
            typed(b="3"),
            "[inputs]\n# Width\n# b = 1\nb = 3\n\na = 2\n",
        ),
        (LIST, typed(a="1; 2; 4"), LIST.replace("3,", "4,")),
        (LIST, typed(a="2; 3"), LIST.replace("  1,  # one\n", "")),
        (LIST, typed(a="3; 1"), "[inputs]\na = [  # spans\n  3,  # three\n  1,  # one\n]\n"),
        (LIST, typed(a="3"), "[inputs]\na = [  # spans\n  3,  # three\n]\n"),
        ("inputs.a = 2\ninputs.b = 3\n", typed(a=""), "inputs.b = 3\n"),
        (
            "inputs.a = 2  # why\n",
            typed(a="", b="1e-05"),
            '# inputs.a = 2  # why\n\n[inputs]\nb = "1e-05"\n',
        ),
        ("inputs = {a = 2}  # few\n", typed(a="", b="3"), "inputs = { b = 3 }  # few\n"),
        ("[inputs]\r\na = 2\r\n", typed(b=";", a="4"), "[inputs]\r\na = 4\r\n"),
    ],
)
def test_an_edit_changes_only_its_own_lines(saved, before, change, after):
    assert saved(before, change).removeprefix(HEAD.replace("\n", "\r\n")) == after


@pytest.mark.parametrize("name", ["", "1", "\ud800"])
def test_a_project_that_would_not_open_again_is_not_saved(saved, tmp_path, name):
    with pytest.raises(CalcError, match=r"p\.toml:\d"):
        saved(ONE, new_case(name))
    assert (tmp_path / "p.toml").read_text() == HEAD + ONE


def random_values(rng):
    pool = ["7", "2.5", "a # b", 'say "x"', "c:\\d", "[[case]]", "Ось 1", "1; 2", "5; 6; 7"]
    return {name: rng.choice(pool) for name in rng.sample(NAMES, rng.randint(0, 3))}


def random_project(rng):
    """A project in one of TOML's spellings. Each comment names what it describes."""

    def pairs(owner, prefix=""):
        forms = (
            "{} = 1  # beside {}\n",
            "# above {1}\n{0} = '2'\n",
            "{} = [\n  1,  # in {}\n  2]\n",
        )
        names = rng.sample(NAMES, rng.randint(0, 3))
        return "".join(rng.choice(forms).format(prefix + n, f"{owner}.{n}") for n in names)

    gap, numbers = rng.choice(["", "\n"]), range(rng.randint(0, 3))
    inputs = rng.choice(["[inputs]\n" + pairs("i"), pairs("i", "inputs."), "inputs = {a=1}\n", ""])
    if rng.random() < 0.25:
        rows = "".join(f'  # case k{n}.\n  {{name = "k{n}", b = 2}},\n' for n in numbers)
        return f"case = [\n{rows}]\n{inputs}"
    cases = (f'{gap}# case k{n}.\n[[case]]\nname = "k{n}"\n{pairs(f"k{n}")}' for n in numbers)
    text = inputs + "".join(cases) + rng.choice(["", f"{gap}# sheet\n[title]\ncode = '#1'\n"])
    return text.rstrip("\n") if rng.random() < 0.5 else text


def as_typed(table):
    lists = {key: value if isinstance(value, list) else [value] for key, value in table.items()}
    return {key: "; ".join(map(str, values)) for key, values in lists.items()}


@pytest.mark.parametrize("seed", range(10))
def test_random_edits_read_back_and_comments_stay_with_their_subjects(saved, seed):
    rng, wanted = random.Random(seed), []

    def change(edits):
        edits.cases = [case for case in edits.cases if rng.random() < 0.7]
        edits.cases += [CaseEdit(origin=None, name=f"new{n}", inputs={}) for n in range(seed % 3)]
        for table in (edits.inputs, *(case.inputs for case in edits.cases)):
            table.update(random_values(rng) | {rng.choice(NAMES): ""})
        tables = (edits.inputs, *(case.texts() for case in edits.cases))
        wanted[:] = [{key: text for key, text in table.items() if text} for table in tables]

    for _ in range(15):
        before = random_project(rng)
        after = saved(before, change)
        data, lines = tomllib.loads(after), after.split("\n")
        assert list(map(as_typed, [data.get("inputs", {}), *data.get("case", [])])) == wanted
        assert ("# sheet\n[title]\ncode = '#1'" in after) == ("# sheet" in before)
        owners = {"i", *(case["name"] for case in wanted[1:])}
        for line in before.split("\n"):
            kind, _, subject = line.partition("# ")[2].partition(" ")
            owner, _, name = subject.partition(".")
            found = [i for i, new in enumerate(lines) if new.endswith(f"# {kind} {subject}")]
            if not subject or owner not in owners:
                assert not found, after
            elif kind != "in":  # an item's comment may go with its item
                (at,) = found
                near = {"beside": lines[at], "above": lines[at + 1]}.get(kind)
                expected = f"{name} = " if near else f'name = "{owner}"'
                assert expected in (near or "".join(lines[at + 1 : at + 3])), after


def test_a_key_in_cyrillic_letters_belongs_to_the_latin_field(write):
    write("m.md", method_text("y = a + c", inputs="a = 1\nc = 1"))
    text = HEAD + '[inputs]\n"а" = 2  # mine\n[[case]]\nname = "1"\n"с" = 3\n'
    workspace = Workspace(path := write("p.toml", text), ())
    edits = workspace.load()
    assert (edits.inputs, edits.cases[0].inputs) == ({"a": "2"}, {"c": "3"})
    edits.inputs["a"] = "5 kg"
    assert [error["field"] for error in workspace.check(edits)["errors"]] == ["a"]
    edits.inputs["a"], edits.cases[0].inputs["c"] = "5", "7"
    workspace.save(edits)
    assert path.read_text(encoding="utf-8") == text.replace("= 2", "= 5").replace("= 3", "= 7")
