// The tables of rows that a method asks for, and the catalogues that a project adds to.
import { shown, wordsField } from "./boxes.js";
import { button, element, fill, hint, listing, option, row, say } from "./dom.js";
import { gridTable } from "./grid.js";
import { outline } from "./outline.js";
import { pasteRemarks } from "./paste.js";
import { changed, store } from "./store.js";

const MOST_SHOWN = 50; // rows of a file
const record = (cells = {}) => ({ origin: null, cells: { ...cells } });

/** Returns the frame of a table, where its errors are listed. */
export const tableFrame = (name, ...children) =>
  element("div", { className: "table", tabIndex: -1, dataset: { box: name } }, ...children,
    pasteRemarks(name).map((text) => element("p", { className: "remark" }, text)), element("div", { className: "errors" }));

function gridOf(table, holder, name, columns, sideways) {
  const records = holder.rows[table.name] ?? [];
  const strays = new Set(records.flatMap((one) => Object.keys(one.cells)).filter((key) => !columns.some((column) => column.name === key)));
  return {
    name, records, sideways,
    title: table.title,
    columns: [...columns, ...[...strays].map((key) => wordsField(key, key))],
    create: record,
    cellsOf: (one) => one.cells,
    boxName: (index, column) => `${name}-${index}-${column.name}`,
    placeholder: (column) => (column.required ? "" : column.default),
    commit: () => (records.length ? (holder.rows[table.name] = records) : delete holder.rows[table.name]),
  };
}

// Rows that come from elsewhere are shown as they are, until the project takes a copy.
function borrowed(table, holder, columns, words) {
  const take = () => {
    holder.rows[table.name] = table.inForce.map(record);
    changed();
  };
  const cells = (one) => columns.map((column) => shown(column, one[column.name] ?? ""));
  const head = columns.map((column) => [column.title || column.name, column.unitText].filter(Boolean).join(", "));
  return [
    hint(words, " ", table.inForce.length > 0 && button(say("take_rows"), take, { className: "link" })),
    listing(head, table.inForce.slice(0, MOST_SHOWN).map((one) => row("td", cells(one)))),
    table.inForce.length > MOST_SHOWN && hint(say("rows_in_all", { count: table.inForce.length })),
  ];
}

/** Returns a `{rows}` table of the project or of a case, whose boxes' names begin with `prefix`. */
export function rowsTable(table, holder, prefix) {
  const [name, own] = [`${prefix}rows-${table.name}`, holder.rows[table.name]];
  const columns = [wordsField("name", say("row_name")), ...table.columns];
  const title = element("h3", {}, table.title);
  if (typeof own === "string") return tableFrame(name, title, borrowed(table, holder, columns, say("rows_in_file", { file: own })));
  const isCommon = Boolean(prefix && store.edits.rows[table.name]);
  if (!own && (isCommon || table.hasOwn)) return tableFrame(name, title, borrowed(table, holder, columns, say(isCommon ? "rows_common" : "rows_of_method")));
  const grid = gridOf(table, holder, name, columns, false);
  const sketch = element("div", {}, outline(table.columns, grid.records));
  const frame = tableFrame(name, title, hint(say(table.folds ? "rows_by_method" : "paste_hint")), gridTable(grid));
  frame.append(sketch);
  frame.addEventListener("input", () => fill(sketch, outline(table.columns, grid.records)));
  return frame;
}

/** Returns the project's own rows of a catalogue, each as a column. */
export function catalogueTable(table) {
  const [name, own] = [`rows-${table.name}`, store.edits.rows[table.name]];
  if (typeof own === "string") return tableFrame(name, borrowed(table, store.edits, table.columns, say("rows_in_file", { file: own })));
  const grid = gridOf(table, store.edits, name, table.columns, true);
  const labels = table.samples.map((one, index) => [index, one[table.label] ?? one[table.key]]);
  const samples = element("select", { ariaLabel: say("from_sample") }, [["", say("from_sample")], ...labels].map(option));
  samples.addEventListener("change", () => {
    const cells = Object.entries(table.samples[samples.value]).filter(([key]) => !table.naming.includes(key));
    grid.records.push(record({ ...Object.fromEntries(cells), [table.key]: `${say("own")}-${grid.records.length + 1}` }));
    grid.commit();
    changed();
  });
  return tableFrame(name, labels.length > 0 && element("p", {}, samples), gridTable(grid));
}
