// A table that is typed into, or pasted into from a spreadsheet. Its last, empty record adds a new one.
//
// A grid is { name, title, records, columns, create, cellsOf, boxName }, and may have
// `sideways` (a record is a column), `known` (all columns that a pasted header may name),
// `placeholder`, `commit` (called before each change is recorded) and `adopt` (revises pasted records).
import { showing } from "./api.js";
import { control, setPlaceholder, symbolOf } from "./boxes.js";
import { boxNamed, element, iconButton, say } from "./dom.js";
import { paste } from "./paste.js";
import { changed } from "./store.js";

export function gridTable(grid) {
  const records = [...grid.records, grid.create()];
  const lines = [
    ["", ...grid.columns.map((column) => heading(column, grid.sideways)), ""],
    ...records.map((record, index) => [
      index < grid.records.length ? String(index + 1) : "+",
      ...grid.columns.map((column, place) => cell(grid, record, index, column, place)),
      index < grid.records.length && tools(grid, index),
    ]),
  ];
  const rows = (grid.sideways ? lines[0].map((_, place) => lines.map((line) => line[place])) : lines).map((line, y) =>
    element("tr", {}, line.map((content, x) => element(x && y ? "td" : "th", {}, content))),
  );
  return element("div", { className: "scroll" }, element("table", { className: grid.sideways ? "grid sideways" : "grid" }, rows));
}

function heading(column, sideways) {
  const isShort = column.symbol && !sideways;
  const words = element("span", { className: isShort ? "about" : "" }, column.title || (column.symbol ? "" : column.name));
  const symbol = element("span", { className: "whole" }, symbolOf(column), column.unitText && `, ${column.unitText}`);
  return element("div", { title: `${column.title} (${column.name})` }, words, " ", symbol);
}

function commit(grid, box, anew) {
  grid.commit?.();
  changed(box, anew);
}

function cell(grid, record, index, column, place) {
  const node = control(column, grid.cellsOf(record, column), grid.boxName(index, column), (box) => {
    const isNew = !grid.records.includes(record);
    if (isNew) grid.records.push(record);
    commit(grid, box, isNew && "typing");
  });
  node.ariaLabel = `${grid.title}, ${index + 1}: ${column.title || column.name}`;
  node.classList.toggle("words", Boolean(column.isText));
  if (index < grid.records.length) setPlaceholder(node, grid.placeholder?.(column) ?? "");
  node.addEventListener("keydown", (event) => move(event, grid, index, place));
  node.addEventListener("paste", showing(async (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    await paste(grid, text, index, place);
    commit(grid, null, true);
  }));
  return column.hints?.length ? withHints(node, column.hints) : node;
}

function withHints(node, hints) {
  node.setAttribute("list", `hints-${node.id}`);
  return [node, element("datalist", { id: `hints-${node.id}` }, hints.map((value) => element("option", { value })))];
}

function move(event, grid, index, place) {
  const arrows = event.target.options || event.target.list ? {} : { ArrowDown: 1, ArrowUp: -1 };
  const step = { ...arrows, Enter: event.shiftKey ? -1 : 1 }[event.key];
  const column = grid.columns[place + (grid.sideways ? step : 0)];
  const next = step && column && boxNamed(grid.boxName(index + (grid.sideways ? 0 : step), column));
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select?.();
}

function tools(grid, index) {
  const splice = (...args) => {
    grid.records.splice(index, ...args);
    commit(grid, null, true);
  };
  return element("span", { className: "tools" },
    !grid.sideways && iconButton("+", say("insert_row"), () => splice(0, grid.create())),
    iconButton("×", say("remove"), () => splice(1)));
}
