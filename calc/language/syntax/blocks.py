"""Turns the text of each directive into definitions, tables and parts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from calc.files.sheets import read_sheet
from calc.files.text import confined
from calc.language import model
from calc.language.model import Block, Definition, Method
from calc.language.signatures import NAME_IN_LABEL
from calc.language.syntax.directives import (
    DIRECTIVES,
    check_option_values,
    listed,
    refuse_unknown_options,
    split_option,
)
from calc.language.syntax.parser import parse, parse_expression
from calc.language.tables import Table, filled
from calc.language.tree import check_size
from calc.problems import Place, Problems, nearest, refusal

_COMMENT = re.compile(r'((?:[^#"]|"[^"]*")*+)#(.*)')
_WITHOUT_ARGUMENT = ("input", "calc", "check", "axis", "assume", "proviso")


@dataclass
class _Statement:
    place: Place
    text: str
    comments: list[str]
    options: dict[str, str] = field(default_factory=dict)


def read_block(block: Block, method: Method, problems: Problems) -> None:
    """Parses a directive's lines into the block, and adds its table or sources to the method."""
    with problems.at(block.place):
        check_option_values(block.options)
        if block.directive == "sources":
            method.sources += _sources(block)
            return
        if block.argument and block.directive in _WITHOUT_ARGUMENT:
            raise refusal("text_after_directive", name=block.directive)
        if block.directive == "proviso":
            block.names += NAME_IN_LABEL.findall(sentence_of(block))
            return
        for statement in _statements(block):
            with problems.at(statement.place):
                _read_statement(block, statement)
        if block.directive == "lookup":
            _add_table(block, method)
        elif block.directive == "beam":
            block.definitions.append(_beam(block))


def sentence_of(block: Block) -> str:
    """Returns a block's body as one line of plain text."""
    return " ".join(line.strip() for _, line in block.body if line.strip())


def _statements(block: Block) -> Iterator[_Statement]:
    current: _Statement | None = None
    above: list[str] = []
    margin = min((len(t) - len(t.lstrip()) for _, t in block.body if t.strip()), default=0)
    for number, line in block.body:
        split = _COMMENT.fullmatch(line)
        code, comment = (split[1], [split[2].strip()]) if split else (line, [])
        indented = line[margin : margin + 1].isspace()
        if current and indented and (option := split_option(line)):
            current.options[option[0]] = option[1]
        elif current and indented and line.strip():
            current.text += " " + code.strip()
            current.comments += comment
        elif not code.strip():
            above = above + comment if comment else []
        else:
            if current:
                yield current
            current = _Statement(Place(block.place.file, number), code.strip(), above + comment)
            above = []
    if current:
        yield current


def _read_statement(block: Block, statement: _Statement) -> None:
    refuse_unknown_options(statement.options, DIRECTIVES[block.directive])
    check_option_values(statement.options)
    if block.directive in ("beam", "drawing"):
        part = replace(parse("part", statement.text), place=statement.place)
        for formula in part.formulas():
            check_size(formula)
        block.parts.append(part)
    elif block.directive in ("values", "conclusion"):
        block.names += listed(statement.text)
    elif block.directive == "sweep":
        block.grids.append((statement.text, statement.place))
    elif block.directive == "inputs":
        raise refusal("no_body_expected", name=block.directive)
    else:
        block.definitions.append(_definition(block, statement))


def _definition(block: Block, statement: _Statement) -> Definition:
    options = block.options | statement.options
    definition: Definition
    if block.directive == "assume":
        definition = model.Assumption(
            name="",
            expression=parse_expression(statement.text),
            stops=options.get("otherwise") != "remark",
        )
    else:
        definition = parse(
            "column" if block.directive == "lookup" else block.directive, statement.text
        )
    if isinstance(definition, model.Check):
        definition.kind = options.get("kind", "")
    for formula in definition.formulas():
        check_size(formula)
    definition.place, definition.conditions = statement.place, block.conditions
    definition.text, definition.description = statement.text.strip(), " ".join(statement.comments)
    definition.source, definition.mark = options.get("source", ""), options.get("mark", "")
    return definition


def _own_name(block: Block) -> str:
    if not block.argument.isidentifier():
        raise refusal("directive_needs_name", name=block.directive)
    return block.argument


def _sources(block: Block) -> Iterator[model.Source]:
    text = re.sub(r"\n[ \t]+", " ", "\n".join(line for _, line in block.body))
    for entry in filter(str.strip, text.splitlines()):
        key, _, title = entry.partition(":")
        if not re.fullmatch(r"[\w-]+", key) or not title.strip():
            raise refusal("bad_source", text=entry)
        yield model.Source(key, title.strip(), block.conditions)


def _beam(block: Block) -> model.Beam:
    return model.Beam(
        name=_own_name(block),
        parts=tuple(block.parts),
        place=block.place,
        text="; ".join(statement.text for statement in _statements(block)),
        conditions=block.conditions,
        description=block.options.get("title", ""),
        source=block.options.get("source", ""),
        mark=block.options.get("mark", ""),
    )


def _add_table(block: Block, method: Method) -> None:
    table = _declared_table(block)
    if table.name in method.tables:
        raise refusal("defined_twice", name=table.name, first=method.tables[table.name].place)
    path = confined(block.options["file"], Path(block.place.file).parent, method.roots, block.place)
    sheet = read_sheet(path, table.keys[0].__eq__, block.place)
    if sheet is None:
        raise refusal("no_header", Place(path), name=table.keys[0])
    method.files.append(path)
    table = filled(table, sheet)
    for caption in block.definitions:
        if (column := table.columns.get(caption.name)) is None:
            hint = nearest(caption.name, table.columns)
            raise refusal(
                "no_column", caption.place, table=table.name, name=caption.name, hint=hint
            )
        if caption.unit is not None:
            raise refusal("unit_belongs_in_file", caption.place)
        described = replace(column, symbol=caption.symbol, description=caption.description)
        table.columns[caption.name] = described
    block.names, block.definitions = [caption.name for caption in block.definitions], []
    method.tables[table.name] = table


def _declared_table(block: Block) -> Table:
    options = block.options
    for required in ("file", "keys"):
        if not listed(options.get(required, "")):
            raise refusal("option_missing", name=required)
    if options.get("show", "used") not in ("used", "all"):
        raise refusal("bad_option", name="show", value=options["show"], known="used, all")
    return Table(
        name=_own_name(block),
        place=block.place,
        keys=listed(options["keys"]),
        interpolated=listed(options.get("interpolate", "")),
        stepped=listed(options.get("step", "")),
        holds_below=options.get("below") == "hold",
        holds_above=options.get("above") == "hold",
        label=options.get("label", ""),
        spellings=options.get("spellings", ""),
        catalogue=options.get("catalogue", "false") != "false",
        title=options.get("title", ""),
        source=options.get("source", ""),
    )
