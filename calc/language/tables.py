"""A method's look-up tables, and the rows that a project adds to a catalogue."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from calc.files.names import name_meant
from calc.files.numbers import split_number, truth
from calc.files.sheets import Sheet
from calc.language.listings.header import is_dash
from calc.language.listings.listing import Listing, Row, read_listing
from calc.problems import Place, Problem, Problems, located, nearest, refusal
from calc.units import PURE, Unit, parse_unit
from calc.units.reading import Reading, read_quantity

Entry = Reading | str | bool | None


@dataclass(frozen=True)
class Column:
    """A table's column, and what its cells hold."""

    name: str
    sort: str  # number, text or truth
    unit: Unit = PURE
    symbol: str = ""
    description: str = ""


@dataclass(frozen=True)
class TableRow:
    """A table's row; it is `own` if a project added it."""

    place: Place
    entries: dict[str, Entry]
    own: bool = False

    def value(self, column: str) -> float | str | bool | None:
        """Returns a cell's value, in SI if it is a number, or None if it is empty."""
        entry = self.entries[column]
        return entry.si if isinstance(entry, Reading) else entry

    def text(self, column: str) -> str:
        """Returns a cell as text, without its unit."""
        entry = self.entries[column]
        if isinstance(entry, Reading):
            return f"{entry.number:f}"
        return str(entry).lower() if isinstance(entry, bool) else entry or ""


@dataclass(frozen=True, eq=False)
class Table:
    """A look-up table or a catalogue: how it is declared, and what its file holds."""

    name: str
    place: Place
    keys: tuple[str, ...]
    interpolated: tuple[str, ...] = ()
    stepped: tuple[str, ...] = ()
    holds_below: bool = False
    holds_above: bool = False
    label: str = ""  # the column with a row's name as the note shows it
    spellings: str = ""  # the column with its other spellings
    catalogue: bool = False
    title: str = ""
    source: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    rows: tuple[TableRow, ...] = ()
    remarks: tuple[Problem, ...] = ()  # on how its files were read

    @property
    def ranged(self) -> tuple[str, ...]:
        """The keys that are interpolated or stepped, and so need not match a row."""
        return tuple(key for key in self.keys if key in self.interpolated + self.stepped)

    @property
    def caption(self) -> str:
        """Its title, or else its name."""
        return self.title or self.name

    def keys_text(self, row: TableRow) -> str:
        """Returns a row's keys, parted by commas."""
        return ", ".join(row.text(key) for key in self.keys)


def filled(table: Table, sheet: Sheet) -> Table:
    """Returns the declared table with the columns and rows of its file."""
    listing = read_listing(sheet, _is_name, is_read=lambda _: True, has_totals=False)
    with located(listing.place):
        columns = {h.name: _column(h.name, h.unit, listing, table) for h in listing.headings}
    named = (*table.keys, *table.interpolated, *table.stepped, table.label, table.spellings)
    for name in filter(None, named):
        if name not in columns:
            raise refusal("no_column", table=table.name, name=name, hint=nearest(name, columns))
    for name in table.interpolated + table.stepped:
        if name not in table.keys or columns[name].sort != "number":
            raise refusal("bad_ranged_key", name=name)
    if not (listing.rows or table.catalogue):
        raise refusal("no_rows", listing.place)
    return _with_rows(replace(table, columns=columns), listing, own=False)


def _is_name(heading: str) -> bool:
    return heading.isascii() and heading.isidentifier()


def extended(table: Table, listing: Listing) -> Table:
    """Returns the catalogue with a project's own rows."""
    if not table.catalogue:
        raise refusal("not_a_catalogue", name=table.name)
    names: dict[str, str] = {}
    for heading in listing.headings:
        name = column_meant(table, heading.name)
        if name not in table.columns:
            hint = nearest(name, table.columns)
            raise refusal("no_column", listing.place, table=table.name, name=name, hint=hint)
        if name in names.values():
            raise refusal("repeated_column", listing.place, name=name)
        names[heading.name] = name
    headings = [replace(h, name=names[h.name]) for h in listing.headings]
    rows = [Row(row.place, {names[k]: v for k, v in row.cells.items()}) for row in listing.rows]
    return _with_rows(table, replace(listing, headings=headings, rows=rows), own=True)


def column_meant(table: Table, heading: str) -> str:
    """Returns the name of the table's column that a project means by this heading, else the heading."""
    name = name_meant(heading, table.columns)
    # Case matters in a quantity's name, as in W and w, but not in a word such as "profile".
    words = {c.name.casefold(): c.name for c in table.columns.values() if c.sort == "text"}
    return name if name in table.columns else words.get(name.casefold(), name)


def _column(name: str, unit: str, listing: Listing, table: Table) -> Column:
    cells = [row.cells[name].text for row in listing.rows if row.text(name)]
    if name not in table.keys and any(map(_is_number, cells)):
        cells = [cell for cell in cells if not is_dash(cell)]
    if unit in ("text", "truth"):
        return Column(name, unit)
    if name == table.keys[0] and not (unit or listing.rows):
        return Column(name, "text")
    if unit:
        return Column(name, "number", parse_unit(unit))
    if name in (table.label, table.spellings):
        return Column(name, "text")
    if cells and all(cell.casefold() in ("true", "false") for cell in cells):
        return Column(name, "truth")
    numbers = sum(map(_is_number, cells))
    # One mistyped cell must be refused at its line, not turn a column of numbers into text.
    numeric = numbers == len(cells) or (name not in table.keys and numbers * 2 > len(cells))
    return Column(name, "number" if numeric else "text")


def _is_number(cell: str) -> bool:
    if cell.count(".") + cell.count(",") > 1:
        return False
    parts = split_number(cell)
    return parts is not None and not parts[1]


def _with_rows(table: Table, listing: Listing, *, own: bool) -> Table:
    problems = Problems()
    with located(listing.place):
        implied = {
            heading.name: parse_unit(heading.unit)
            for heading in listing.headings
            if heading.unit not in ("text", "truth")
        }
    rows = {_identity(table, row): row for row in table.rows}
    for typed in listing.rows:
        with problems.at(typed.place):
            entries = {
                name: _entry(column, typed, implied.get(name, PURE), listing)
                for name, column in table.columns.items()
            }
            row = TableRow(typed.place, entries, own)
            _check_row(table, row)
            if (first := rows.setdefault(_identity(table, row), row)) is not row:
                raise refusal("repeated_row", keys=table.keys_text(row), first=first.place)
    problems.stop()
    return replace(table, rows=tuple(rows.values()), remarks=table.remarks + listing.remarks)


def _entry(column: Column, row: Row, implied: Unit, listing: Listing) -> Entry:
    text = row.text(column.name)
    if not text or (column.sort == "number" and is_dash(text)):
        return None
    if row.cells[column.name].is_percentage and not (column.unit or implied):
        text = row.cells[column.name].text  # so that the note prints a column of fractions
    if column.sort == "text":
        return text
    if column.sort == "truth":
        if truth(text) is None:
            raise refusal("not_a_truth", text=text)
        return truth(text)
    return read_quantity(text, column.unit, implied, comma_may_group=listing.comma_may_group)


def _check_row(table: Table, row: TableRow) -> None:
    for key in table.keys:
        if row.entries[key] is None:
            raise refusal("row_without_key", name=key)
    for name, entry in row.entries.items():
        # A negative area or modulus would lower a stress and pass a check.
        if row.own and isinstance(entry, Reading) and entry.number <= 0:
            built_in = (old.entries[name] for old in table.rows if not old.own)
            known = [n for n in map(_number, built_in) if n is not None]
            if known and min(known) > 0:
                raise refusal("must_be_positive", name=name)


def _number(entry: Entry) -> Decimal | None:
    return entry.number if isinstance(entry, Reading) else None


def _identity(table: Table, row: TableRow) -> tuple[object, ...]:
    values = (row.value(key) for key in table.keys)
    return tuple(map(comparable, values))


def comparable(value: object) -> object:
    """Returns a key without floating-point noise, so that 4 mm finds 0.4 cm."""
    return float(f"{value:.11e}") if isinstance(value, float) else value
