"""The whole form as the page sends it: texts as they were typed."""

from pydantic import BaseModel

Texts = dict[str, str]  # an empty text leaves its key out


class RowEdit(BaseModel):
    """One row of a table, or of a catalogue."""

    origin: int | None  # its index in the file; None for a new one
    cells: Texts

    @property
    def is_blank(self) -> bool:
        """Whether nothing is typed in it. Such a row is not written."""
        return not any(text.strip() for text in self.cells.values())


Tables = dict[str, list[RowEdit] | str]  # the rows, or the name of their file


class CaseEdit(BaseModel):
    """One case as the form has it."""

    origin: int | None  # its index in the file; None for a new one
    name: str
    inputs: Texts
    rows: Tables | None = None

    def texts(self) -> Texts:
        """Returns its name and its inputs as one table."""
        return {"name": self.name, **self.inputs}


class Edits(BaseModel):
    """The whole form. In an input, `;` parts a list. A part that is None stays as it is in the file."""

    revision: str
    inputs: Texts
    cases: list[CaseEdit]
    rows: Tables | None = None
    title: Texts | None = None
    origins: Texts | None = None
    settings: Texts | None = None
