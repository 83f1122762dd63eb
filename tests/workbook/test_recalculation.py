"""LibreOffice recalculates workbooks from their formulas alone, as built and after edits."""

from random import Random

import pytest
from spreadsheets import (
    CALCULATION,
    INPUTS,
    SUMMARY,
    Book,
    Trial,
    is_same,
    libreoffice,
    recalculate,
)
from support import PROJECTS, ROOT

METHODS = ROOT / "tests" / "data" / "workbook"
REBUILD = "Rebuild in Calcnote"
FIRST_TABLE = 4  # its sheet's index
EXAMPLES = sorted(path.stem for path in PROJECTS.glob("*.toml"))

# A method, its edited inputs, and the verdict that the workbook must then give.
FOLLOWED = [
    ("live", {"N_u": 9}, "pass"),
    ("live", {"N_u": 0.5, "n": 4, "z": 1700}, "fail"),
    ("live", {"N_u": 9, "d": 1.2}, "incomplete"),
    ("live", {"flat": True, "terrain": "a", "T": 0, "z": 300, "t_0": 150, "e": 6}, "pass"),
    ("live", {"w": 5000, "scheme": 2, "d": 9}, "incomplete"),
    ("frozen", {"aside": 7}, "pass"),
]
# And a quantity that must say to rebuild.
REFUSED = [
    ("live", {"L": 5.5}, "k_L"),
    ("live", {"n": 6}, "N_max"),
    ("live", {"n": 2.5}, "minus"),
    ("live", {"a": 1500}, "s"),
    ("live", {"z": 2100}, "w"),
    ("live", {"terrain": "a", "T": 0, "z": 3500}, "tested"),
    ("live", {"terrain": "B"}, "N_max"),
    ("live", {"t_0": 500}, "t_mean"),
    ("ragged", {"n": 2}, "per_point"),
    ("frozen", {"q": 4}, "R_2"),
    ("frozen", {"cover": 60}, "h"),
    ("frozen", {"p": 0.7}, "pole"),
    ("frozen", {"extra": 1.3}, "z_max"),
]


def _by_hand(live, frozen):
    """Edits that no `--set` spells."""
    return {
        "emptied": Trial(live, live.cells_of("L", None)),
        "words": Trial(live, live.cells_of("L", "3 m")),
        "label": Trial(live, live.cells_of("zone", "corner")),
        "typed over": Trial(live, live.cells_of("N_max", 0.1, CALCULATION)),
        "row": Trial(live, live.cells_of("t; layer=Slab", 300)),
        "table": Trial(frozen, {(FIRST_TABLE, "B5"): 1.1}),
        "table emptied": Trial(frozen, {(FIRST_TABLE, "B4"): None}),
    }


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    libreoffice()
    books = {name: Book(METHODS / f"{name}.md") for name in ("live", "frozen")}
    examples = {name: Book(PROJECTS / f"{name}.toml") for name in EXAMPLES}
    examples["ragged"] = Book(METHODS / "ragged.toml")
    random, x = Random(1), examples["x"]
    found = {name: Trial(book) for name, book in (books | examples).items()}
    found |= {
        str(case): (books | examples)[case[0]].trial(**case[1]) for case in FOLLOWED + REFUSED
    }
    found |= _by_hand(**books)
    (first, _) = x.cells_of("L_1", 1500)
    found["one case"] = Trial(x, {first: 1500})
    edits = [trial for book in books.values() for trial in book.random_trials(random)]
    recalculate([*found.values(), *edits], tmp_path_factory.mktemp("workbooks"))
    return found | {"random": edits}


def _as_built(trial):
    assert trial.verdict == trial.book.result.verdict
    assert trial.lies() == []
    for sheet in (SUMMARY, INPUTS, CALCULATION):
        stored, found = (
            [cell for row in sheets[sheet] for cell in row if cell not in (None, "")]
            for sheets in (trial.book.stored, trial.sheets)
        )
        assert [pair for pair in zip(stored, found, strict=True) if not is_same(*pair)] == []


# One test, so that workers don't each start LibreOffice.
def test_workbooks_follow_their_inputs_or_say_to_rebuild(trials, subtests):
    for name in ("live", "frozen", "ragged", *EXAMPLES):
        with subtests.test(name):
            _as_built(trials[name])
    for case in FOLLOWED:
        with subtests.test(str(case)):
            assert (trials[str(case)].verdict, trials[str(case)].lies()) == (case[2], [])
    for case in REFUSED:
        with subtests.test(str(case)):
            trial = trials[str(case)]
            assert (trial.verdict, set(trial.row(case[2])), trial.lies()) == (
                "rebuild",
                {REBUILD},
                [],
            )
    for trial in trials["random"]:
        with subtests.test(str(trial.inputs)):
            assert trial.lies() == []
    assert sum(trial.verdict != "rebuild" for trial in trials["random"]) > 15
    _edits_by_hand(trials)
    _remarks(trials)


def _edits_by_hand(trials):
    for name in ("emptied", "words", "label", "table", "table emptied"):
        assert trials[name].verdict == "rebuild", name
    assert trials["emptied"].row("s") == trials["words"].row("s") == [REBUILD, REBUILD]
    assert trials["typed over"].verdict == "typed over"
    assert trials["row"].row("g") == pytest.approx([0.3 * 25 + 0.12 * 20] * 2)
    assert trials["table"].row("k") == pytest.approx([0.5 + (1.1 - 0.5) / 3])
    assert trials["table"].row("z_max") == [REBUILD]
    edited, built = trials["one case"], trials["x"]
    assert edited.row("f_u") == [1500 / 200, built.row("f_u")[1]]
    assert edited.verdict == "fail"


def _remarks(trials):
    assert trials["live"].sheets[SUMMARY][4][0] == "The verdict holds up to 1200\u00a0cm.\n"
    changed = trials[str(FOLLOWED[1])].sheets[SUMMARY][4][0]
    assert "1200" not in changed
    assert "up to {z}" in changed
    assert "Many spans" in changed
