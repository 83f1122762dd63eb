"""Reads `{lookup}`: the table that it declares, and the values that it takes from one."""

import re
from dataclasses import replace
from pathlib import Path

from calc.files.sheets import Sheet, read_sheet, typed_sheet
from calc.files.text import confined
from calc.language import tree
from calc.language.model import Block, Definition, Formula, Method
from calc.language.syntax.directives import listed
from calc.language.syntax.parser import parse
from calc.language.tables import Table, filled
from calc.problems import Place, nearest, refusal

_RULE = re.compile(r"[|:\-\s]+")


def is_table_line(line: str) -> bool:
    """Whether it is a row of a table typed in the method."""
    return line.lstrip().startswith("|")


def typed_table(block: Block) -> list[tuple[int, list[str]]]:
    """The cells of the Markdown table among a block's lines, by line number."""
    rows = ((n, t.strip()) for n, t in block.body if is_table_line(t) and not _RULE.fullmatch(t))
    return [(number, text[1:].removesuffix("|").split("|")) for number, text in rows]


def file_of(block: Block, method: Method) -> Path | None:
    """The file that the block's `:file:` names, which is then one of the method's."""
    if "file" not in block.options:
        return None
    if typed_table(block):
        raise refusal("file_and_table")
    folder = Path(block.place.file).parent
    method.files.append(confined(block.options["file"], folder, method.roots, block.place))
    return method.files[-1]


def read_lookup(block: Block, name: str, method: Method) -> None:
    """Adds the block's table to the method. With `:at:`, its lines become values too."""
    lines = block.definitions
    if (
        "keys" in block.options
        or "file" in block.options
        or not (block.chapter or "at" in block.options)
    ):
        if name in method.tables:
            raise refusal("defined_twice", name=name, first=method.tables[name].place)
        table = _declared_table(block, name)
        method.tables[name] = _captioned(filled(table, _sheet(block, table, method)), block)
        block.names = [_column_of(line) for line in lines]
    else:
        block.directive = "calc"  # the table is printed where it is declared
    block.definitions = [_value(line, name, block) for line in lines if "at" in block.options]


def _declared_table(block: Block, name: str) -> Table:
    options = block.options
    if not (listed(options.get("file", "")) or typed_table(block)):
        raise refusal("option_missing", name="file")
    if not listed(options.get("keys", "")):
        raise refusal("option_missing", name="keys")
    if options.get("show", "used") not in ("used", "all"):
        raise refusal("bad_option", name="show", value=options["show"], known="used, all")
    return Table(
        name=name,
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


def _sheet(block: Block, table: Table, method: Method) -> Sheet:
    path, is_key = file_of(block, method), table.keys[0].__eq__
    if path:
        sheet = read_sheet(path, is_key, block.place)
    else:
        sheet = typed_sheet(Path(block.place.file), typed_table(block), is_key)
    if sheet is None:
        raise refusal("no_header", Place(path) if path else block.place, name=table.keys[0])
    return sheet


def _column_of(line: Definition) -> str:
    return line.expression.column if isinstance(line.expression, tree.Lookup) else line.name


def _captioned(table: Table, block: Block) -> Table:
    for line in block.definitions:
        if (column := table.columns.get(name := _column_of(line))) is None:
            hint = nearest(name, table.columns)
            raise refusal("no_column", line.place, table=table.name, name=name, hint=hint)
        if "at" not in block.options and (line.unit is not None or name != line.name):
            raise refusal(
                "unit_belongs_in_file" if name == line.name else "option_missing",
                line.place,
                name="at",
            )
        table.columns[name] = replace(column, symbol=line.symbol, description=line.description)
    return table


def _value(line: Definition, table: str, block: Block) -> Definition:
    assert isinstance(line, Formula)
    assert isinstance(line.expression, tree.Lookup)
    keys = parse("arguments", block.options["at"])
    line.expression = replace(line.expression, table=table, args=keys)
    if block.directive == "lookup" and line.source == block.options.get("source"):
        line.source = ""  # it is the table's, which the value cites
    return line
