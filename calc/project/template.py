"""Writes a commented project for a method, or the beginning of a new method."""

from collections.abc import Sequence
from pathlib import Path

from calc.files.text import read_text
from calc.language import tree
from calc.language.model import Condition, Input, Method, Range, Rows, is_constant
from calc.language.tables import Table
from calc.problems import Place, refusal
from calc.project.document import Document
from calc.project.entries import all_choices, declared_unit
from calc.project.keys import FORMAT, TITLE
from calc.project.model import Project
from calc.project.plain_words import PlainWords
from calc.project.reader import bare_project
from calc.project.writing import assignment
from calc.units import Unit
from calc.wording import LANGUAGES, say

_GROUPS = ("required", "optional", "branch", "default")  # of inputs, in the order of a new project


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
    groups = {name: _group(fields, name in samples) for name, fields in method.inputs.items()}
    for group in (group for group in _GROUPS if group in groups.values()):
        lines += ["", f"# ---- {say(f'template_{group}', language)} ----"]
        for name in (name for name in groups if groups[name] == group):
            fields = method.inputs[name]
            lines += ["", *_comments(project, fields)]
            if name in samples and name in origins:
                lines.append(f"# {say('stand_in', language, origin=origins[name])}")
            lines.append(_assignment(project, fields, samples.get(name), bool(samples)))
    for rows in method.rows.values():
        lines += _rows_lines(project, rows, data.get("rows", {}).get(rows.key))
    for table in (table for table in method.tables.values() if table.catalogue):
        lines += _catalogue_lines(project, table)
    lines += ["", f"# {say('template_cases', language)}", "# [[case]]", '# name = "1"']
    return "\n".join(lines) + "\n"


def _group(fields: list[Input], has_sample: bool) -> str:
    """Which of `_GROUPS` an input is listed in."""
    required = [field for field in fields if _is_required(field)]
    if has_sample or any(not field.conditions for field in required):
        return "required"
    if all(field.optional for field in fields):
        return "optional"
    return "branch" if len(required) == len(fields) else "default"


def _is_required(field: Input) -> bool:
    return not (field.expression or field.optional or field.every)


def _catalogue_lines(project: Project, table: Table) -> list[str]:
    """An own row to uncomment, with empty cells: a sample left in would pass for the maker's."""
    meanings: dict[str, str] = {}
    for definition in project.method.all_definitions():
        read = definition.expression
        if isinstance(read, tree.Lookup) and read.table == table.name:
            meanings.setdefault(read.column, definition.description)
    title = say("template_catalogue", project.language, name=table.title or table.name)
    lines = [title, f"[[rows.{_key(table.name)}]]"]
    for name, column in table.columns.items():
        meaning = column.description or meanings.get(name, "")
        is_own = name in (table.keys[0], table.label, table.spellings)
        is_plain = is_own or (column.sort == "truth" and not meaning)
        cell = next(filter(None, (row.text(name) for row in table.rows)), "")
        sample = say("template_sample", project.language, text=f"{cell} {column.unit}".strip())
        hint = "; ".join(filter(None, [meaning, sample if cell and not is_plain else ""]))
        lines.append(assignment(name, "") + (hint and f"  # {hint}"))
    return ["", *(f"# {line}" for line in lines)]


def _key(name: str) -> str:
    """The name as a key of TOML."""
    return assignment(name, 0).removesuffix(" = 0")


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
        lines += [f"[[rows.{rows.key if rows.key.isascii() else _key(rows.key)}]]"]
        if sample:
            lines += [*(assignment(key, value) for key, value in sample.items()), ""]
            continue
        lines.append('# name = ""')
        for column in columns:
            line = _assignment(project, [column], None, False)
            line = line.replace(_key(column.name), _key(column.own_name), 1)
            lines += [*_comments(project, [column], rows.conditions), line]
    is_live = is_needed or isinstance(samples, list)
    return [
        "",
        f"# {title}",
        *(f"#   {need}" for need in [PlainWords(project).need_of(list(rows.conditions))] if need),
        *(line if is_live or line[:1] in "#" else f"# {line}" for line in lines),
    ]


def _comments(project: Project, fields: list[Input], said: Sequence[Condition] = ()) -> list[str]:
    """What an input means, and which values it takes. The conditions in `said` stand above already."""
    field = fields[0]
    lines = [field.description] if field.description else []
    choices = [
        f"{c.key} ({c.label})" if c.label else c.key for c in all_choices(project, field.name)
    ]
    lines += ["  " + "; ".join(choices[start : start + 3]) for start in range(0, len(choices), 3)]
    words = PlainWords(project)
    shared = (c for c in field.conditions if all(c in other.conditions for other in fields))
    need = words.need_of([condition for condition in shared if condition not in said])
    hints = words.range_of(field), words.default_of(field), need
    lines += [f"  {hint}" for hint in hints if hint]
    return [f"# {line}" for line in lines]


def _assignment(project: Project, fields: list[Input], sample: object, has_example: bool) -> str:
    field = fields[0]
    if sample is not None:
        return assignment(field.name, sample)
    if any(map(_is_required, fields)) and not has_example:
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
