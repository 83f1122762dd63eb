// Puts a spreadsheet's cells into a grid. No cell is dropped: what doesn't fit is refused.
import { ask } from "./api.js";
import { put, stored } from "./boxes.js";
import { say } from "./dom.js";

const remarks = new Map();

/** Returns what the last paste into this grid passed over. */
export const pasteRemarks = (name) => remarks.get(name) ?? [];

/** Cells with a header replace the table; others go from the box at `index` and `place`. */
export async function paste(grid, text, index, place) {
  const known = grid.known ?? grid.columns;
  const answer = await ask("paste", { text, columns: Object.fromEntries(known.map((one) => [one.name, one.title])) });
  remarks.set(grid.name, answer.remarks);
  if (answer.rows) replace(grid, known, answer.rows);
  else overwrite(grid, oriented(grid, answer.lines, place), index, place);
}

const write = (grid, record, column, text) => put(grid.cellsOf(record, column), column.name, stored(column, text));

function replace(grid, known, rows) {
  const records = rows.map((cells) => {
    const record = grid.create();
    for (const column of known.filter((one) => one.name in cells)) write(grid, record, column, cells[column.name]);
    return record;
  });
  grid.records.splice(0, Infinity, ...(grid.adopt?.(records) ?? records));
}

const transposed = (lines) =>
  Array.from({ length: Math.max(...lines.map((line) => line.length)) }, (_, x) => lines.map((line) => line[x] ?? ""));

// A table of one column takes a row of values too. A sideways one takes a column as one record.
function oriented(grid, lines, place) {
  const isOneColumn = place === grid.columns.length - 1 && grid.columns.length <= 2;
  const turns = grid.sideways ? lines.every((line) => line.length <= 1) : isOneColumn && lines.length === 1 && lines[0].length > 2;
  return turns ? transposed(lines) : lines;
}

function overwrite(grid, lines, index, place) {
  const [width, room] = [Math.max(...lines.map((line) => line.length)), grid.columns.length - place];
  if (width > room) throw new Error(say("paste_too_wide", { width, room }));
  lines.forEach((line, down) => {
    grid.records[index + down] ??= grid.create();
    for (let x = 0; x < width; x += 1) write(grid, grid.records[index + down], grid.columns[place + x], line[x] ?? "");
  });
}
