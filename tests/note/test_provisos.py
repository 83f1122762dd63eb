"""`{proviso}`: the limits of a verdict, in its own paragraph."""

import pytest
from support import built, method_text, visible

import calc

METHOD = (
    method_text(inputs="z [m] = 5  # Height", checks="low: z <= 90 [m]  # Low")
    + """
```{proviso}
It holds *up to*
{z}.
```

:::{when} z > 20 [m]
```{proviso}
Scaffolds are not checked.
```
:::
"""
)


def cases(*heights):
    listed = (
        f'[[case]]\nname = "{n}"\nz = "{z} m"\n'
        for n, z in zip("ABCDEFGHIJKLMNOPQR", heights, strict=False)
    )
    return 'method = "m.md"\n' + "".join(listed)


@pytest.mark.parametrize(
    ("heights", "expected"),
    [
        ((), "It holds *up to* 5 m."),
        ((30, 30), "It holds *up to* 30 m. Scaffolds are not checked."),
        (
            (9, 9, 30.125),
            "It holds *up to* 9 m (A; B), 30.125 m (C). Scaffolds are not checked (C).",
        ),
        (
            range(10, 28),
            "It holds *up to* 10 m; 11 m; …; 27 m (depending on the case). Scaffolds are not checked (in some cases).",
        ),
    ],
)
def test_the_note_and_the_command_say_the_same(write, run, heights, expected):
    write("m.md", METHOD)
    path = write("p.toml", cases(*heights))
    note = visible(built(calc.load(path).evaluate(), "html")["html"])
    assert f"All checks hold. {expected} The greatest" in note
    assert note.count("It holds") == 1
    assert f"{expected} Verdict: pass." in " ".join(run("check", path).out.split())


def test_an_unknown_name_is_refused(evaluate):
    with pytest.raises(calc.CalcError, match=r"m\.md:\d+.*zz"):
        evaluate(METHOD.replace("{z}", "{zz}"))
