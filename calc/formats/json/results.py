"""The results JSON: every record with the lines that the note prints for it."""

import json

from calc.derivation.step import Step, TableCell
from calc.derivation.workings import Workings, taken
from calc.engine.records import Record, check_records, shown, summary, value_records
from calc.engine.values import Ref
from calc.language import model, tree
from calc.typeset.source import source_text


def json_of(lines: Workings) -> bytes:
    """Returns the file of `build --to json`."""
    return json.dumps(full_results(lines), ensure_ascii=False, allow_nan=False, indent=1).encode()


def full_results(lines: Workings) -> Record:
    """Returns the summary with every value, check and beam."""
    result = lines.result
    values = [record | value_details(lines, ref) for ref, record in value_records(result)]
    checks = [record | check_details(lines, ref) for ref, record in check_records(result)]
    beams = [
        {"name": name, "case": result.case_of(name, step.ref.cell)} | details(lines, step.ref)
        for name in result.method.named(model.Beam)
        for step in lines.steps.of(name)
    ]
    return summary(result) | {"values": values, "checks": checks, "beams": beams}


def details(lines: Workings, ref: Ref, *, is_open: bool = False) -> Record:
    """Returns where a step comes from: its definition, source, operands and cells."""
    method = lines.result.method
    definition = lines.result.values[ref.name].definition(ref.cell)
    step = None if is_open else lines.steps[ref]
    uses = (
        list(dict.fromkeys(operand.name for operand in step.operands()))
        if step
        else method.uses[ref.name]
    )
    return {
        "description": definition.description,
        "source": _source(definition, lines),
        "uses": uses,
        "chosen_by": [name for name in _choosers(definition, method) if name not in uses],
        "definition": None
        if step and _is_entered(step)
        else "; ".join(map(_definition, method.definitions[ref.name])),
        "cells": [_cell(cell) for cell in step.table_cells()] if step else [],
    }


def _choosers(definition: model.Definition, method: model.Method) -> list[str]:
    """What bears on a value without being an operand: its branch's conditions, a search's subjects."""
    tests = [condition.test for condition in definition.conditions]
    names = tree.names_in(*tests)
    for node in tree.nodes_of(tree.Node, *tests, *definition.formulas()):
        if isinstance(node, tree.Given):
            names.append(node.name)
        elif isinstance(node, tree.Search | tree.Pick):
            names += sorted(
                name for name in method.upstream(*tree.names_in(node)) if " " not in name
            )
    return list(dict.fromkeys(names))


def _is_entered(step: Step) -> bool:
    definition = step.definition
    if isinstance(definition, model.Input):
        return step.formula is None or not definition.is_computed
    return isinstance(definition, model.Axis)


def _definition(definition: model.Definition) -> str:
    formula = definition.written or definition.expression
    text = source_text(formula) if formula else definition.text
    return text + "".join(
        f" when {source_text(condition.test)}" for condition in definition.conditions
    )


def _source(definition: model.Definition, lines: Workings) -> str:
    key, comma, rest = definition.source.partition(",")
    sources = (
        s
        for s in lines.result.method.sources
        if s.key == key and lines.result.applies(s.conditions)
    )
    return next((source.text.rstrip(".") for source in sources), key) + comma + rest


def _cell(cell: TableCell) -> Record:
    row, column = cell.table.rows[cell.row], cell.table.columns[cell.column]
    return {
        "table": cell.table.name,
        "row": cell.table.keys_text(row),
        "column": cell.column,
        "value": shown(row.value(cell.column), column.unit),
        "unit": str(column.unit),
    }


def value_details(lines: Workings, ref: Ref) -> Record:
    """Returns a value's details with its printed line."""
    line = lines.line(ref)
    result = source_text(line.result)
    printed = {
        "formula": source_text(line.formula) if line.formula else result,
        "substituted": source_text(line.in_full) if line.in_full else result,
        "result": result,
    }
    return details(lines, ref) | {"printed": printed | _conditions(lines, ref)}


def check_details(lines: Workings, ref: Ref) -> Record:
    """Returns a check's details with its printed line."""
    expression = lines.result.values[ref.name].definition(ref.cell).expression
    assert expression
    is_open = lines.result.checks[ref.name].status_at(ref.cell) == "open"
    substituted = None if is_open else lines.line(ref).in_full
    printed = {
        "formula": source_text(taken(expression, {} if is_open else lines.steps[ref].branches)),
        "substituted": source_text(substituted) if substituted else None,
        "utilisation": lines.utilisation(ref),
    }
    return details(lines, ref, is_open=is_open) | {
        "printed": printed | ({} if is_open else _conditions(lines, ref))
    }


def _conditions(lines: Workings, ref: Ref) -> Record:
    conditions = [source_text(lines.printed(test)) for test in lines.steps[ref].conditions]
    return {"conditions": conditions} if conditions else {}
