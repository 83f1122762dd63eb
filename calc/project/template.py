"""Writes a commented project for a method, or the beginning of a new method."""

from pathlib import Path

from calc.files.text import read_text
from calc.language import tree
from calc.language.model import Input, Method, Range, Rows, is_constant
from calc.problems import Place, refusal
from calc.project.document import Document
from calc.project.entries import all_choices, declared_unit
from calc.project.keys import FORMAT, TITLE
from calc.project.model import Project
from calc.project.reader import bare_project
from calc.project.writing import assignment
from calc.units import Unit
from calc.wording import LANGUAGES, say


def blank_method(language: str) -> bytes:
    """Returns the file from which a user's own method starts."""
    if language not in LANGUAGES:
        known = ", ".join(LANGUAGES)
        raise refusal(
            "bad_option", Place("--language"), name="language", value=language, known=known
        )
    return Path(__file__).with_name(f"blank-{language}.md").read_bytes()


def project_text(method: Method, reference: str) -> str:
    """Returns a new project with every input described. `reference` is how it names its method."""
    project = bare_project(method)
    language = project.language
    example = method.path.with_name("example.toml")
    data = Document(example, read_text(example)).data if example.is_file() else {}
    samples, origins = data.get("inputs", {}), data.get("origins", {})
    lines = [
        f"# {say('template_opening', language)}",
        f"format = {FORMAT}",
        assignment("method", reference),
    ]
    lines += ["", "[title]", *(f'# {key} = ""  # {say(f"title_{key}", language)}' for key in TITLE)]
    lines += ["", "[inputs]"]
    for name, fields in method.inputs.items():
        lines += [
            "",
            *_comments(project, fields[0]),
            _assignment(project, fields, samples.get(name), bool(samples)),
        ]
        if name in samples and name in origins:
            lines.insert(-1, f"# {say('stand_in', language, origin=origins[name])}")
    for rows in method.rows.values():
        lines += _rows_lines(project, rows, data.get("rows", {}).get(rows.key))
    lines += ["", f"# {say('template_cases', language)}", "# [[case]]", '# name = "1"']
    return "\n".join(lines) + "\n"


def _rows_lines(project: Project, rows: Rows, samples: object) -> list[str]:
    """One row to fill in, or the example's. A table that isn't always needed is commented out."""
    columns = [c for c in project.method.row_columns.values() if c.rows == rows.name]
    title = " ".join(
        filter(
            None,
            [rows.description and f"{rows.description}.", say("template_rows", project.language)],
        )
    )
    is_needed = not (
        rows.optional or rows.expression or rows.conditions or rows.name in project.rows
    )
    lines = []
    for sample in samples if isinstance(samples, list) else [None]:
        lines += [f"[[rows.{rows.key if rows.key.isascii() else assignment(rows.key, 0)[:-4]}]]"]
        if sample:
            lines += [*(assignment(key, value) for key, value in sample.items()), ""]
            continue
        lines.append('# name = ""')
        for column in columns:
            line = _assignment(project, [column], None, False).replace(
                assignment(column.name, 0)[:-4], assignment(column.own_name, 0)[:-4], 1
            )
            lines += [*_comments(project, column), line]
    is_live = is_needed or isinstance(samples, list)
    return [
        "",
        f"# {title}",
        *(line if is_live or line[:1] in "#" else f"# {line}" for line in lines),
    ]


def _comments(project: Project, field: Input) -> list[str]:
    lines = [field.description] if field.description else []
    choices = [
        f"{c.key} ({c.label})" if c.label else c.key for c in all_choices(project, field.name)
    ]
    lines += ["  " + "; ".join(choices[start : start + 3]) for start in range(0, len(choices), 3)]
    if field.range:
        lines.append(f"  {field.range_text} {field.unit or ''}".rstrip())
    for condition in field.conditions:
        lines.append(f"  {say('template_only_when', project.language, test=condition.text)}")
    return [f"# {line}" for line in lines]


def _assignment(project: Project, fields: list[Input], sample: object, has_example: bool) -> str:
    field = fields[0]
    if sample is not None:
        return assignment(field.name, sample)
    required = any(not (f.expression or f.optional or f.every) for f in fields)
    if required and not has_example:
        advice = say("template_replace", project.language)
        return f"{assignment(field.name, _stand_in(project, field))}  # {advice}"
    return f"# {assignment(field.name, _default_text(field))}"


def _default_text(field: Input) -> str:
    default = field.expression
    if default is None or not is_constant(default):
        return "all" if field.every else ""
    if isinstance(default, tree.Number):
        return f"{default.digits:f} {default.unit}".strip()
    return (
        default.text if isinstance(default, tree.Text) else str(default == tree.Truth(True)).lower()
    )


def _stand_in(project: Project, field: Input) -> str:
    unit = declared_unit(project.method, field.name)
    if field.is_text:
        return "…"
    if choices := all_choices(project, field.name):
        return f"{choices[0].key} {unit}".strip()
    return f"{_middle(field.range, unit):g} {unit}".strip()


def _middle(limits: Range | None, unit: Unit) -> float:
    if limits is None:
        return 1
    low, high = (
        unit.from_si(e.si) if isinstance(e, tree.Number) else None
        for e in (limits.low, limits.high)
    )
    if low is not None and high is not None:
        return (low + high) // 2 if limits.whole else (low + high) / 2
    if low is not None:
        return low + 1
    return 1 if high is None else min(1, high - abs(high) / 2 or -1)


def method_copy(method: Method, target: Path) -> dict[Path, bytes]:
    """Returns the files of a built-in method, laid out for `target`; shared chapters aren't copied."""
    folder = method.path.parent
    own = [path for path in folder.rglob("*") if path.is_file() and path != method.path]
    files = {target.parent / path.relative_to(folder): path.read_bytes() for path in own}
    return files | {target: method.path.read_bytes()}
