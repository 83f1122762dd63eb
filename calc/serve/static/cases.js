// The project's cases: the switch between their forms, and the table of what differs.
import { shown, wordsField } from "./boxes.js";
import { boxNamed, button, element, fill, hint, listing, option, part, row, say } from "./dom.js";
import { gridTable } from "./grid.js";
import { changed, notify, store } from "./store.js";
import { tableFrame } from "./tables.js";

const MOST_BUTTONS = 5;
const addedColumns = new Set();

export const newCase = (name = "", inputs = {}) => ({ origin: null, name, inputs: { ...inputs }, rows: {} });

/** Returns a new case with the inputs and tables of another. */
export function copyOfCase(one, name) {
  const anew = (rows) => (Array.isArray(rows) ? rows.map(({ cells }) => ({ origin: null, cells: { ...cells } })) : rows);
  return { ...newCase(name, one.inputs), rows: Object.fromEntries(Object.entries(one.rows).map(([key, rows]) => [key, anew(rows)])) };
}

function addCase() {
  const { cases } = store.edits;
  let number = cases.length + 1;
  while (cases.some((one) => one.name === `${say("case")} ${number}`)) number += 1;
  return cases.push(newCase(`${say("case")} ${number}`)) - 1;
}

export function showScope(scope) {
  store.scope = scope;
  notify(true);
  part("editor").scrollTop = 0;
}

function addAndShow() {
  store.scope = addCase();
  changed();
  boxNamed(`${store.scope}-name`).select();
}

export function drawScopes() {
  const scopes = [[null, say("common")], ...store.edits.cases.map((one, index) => [index, one.name || "…"])];
  const isFaulty = (scope) => store.view.errors.some((error) => error.case === scope && error.box);
  const one = ([scope, name]) =>
    button(name, () => showScope(scope), { id: `scope-${scope ?? "all"}`, title: name, ariaPressed: scope === store.scope, className: isFaulty(scope) ? "faulty" : "" });
  const all = element("select", { id: "scopes-all", ariaLabel: say("cases") }, scopes.map(([, name], index) => option([index, name])));
  all.value = (store.scope ?? -1) + 1;
  all.addEventListener("change", () => showScope(scopes[all.value][0]));
  const adding = !store.view.listedCases.length && button(`+ ${say("case")}`, addAndShow, { id: "new-case", className: "link" });
  fill(part("scopes"), scopes.length > MOST_BUTTONS ? all : scopes.map(one), adding);
}

/** Returns the head of one case's form. */
export function caseTools() {
  const act = (action) => () => {
    action(store.edits.cases, store.edits.cases[store.scope]);
    changed();
  };
  const copy = act((cases, one) => {
    store.scope = cases.push(copyOfCase(one, say("copy_of", { name: one.name }))) - 1;
  });
  const remove = act((cases) => {
    cases.splice(store.scope, 1);
    store.scope = null;
  });
  return hint(say("case_hint"), " ", button(say("copy_case"), copy, { className: "link" }), " · ", button(say("remove_case"), remove, { className: "link" }));
}

/** Returns the inputs that the table of cases has columns for. */
export function caseColumns(fields) {
  const cases = [...store.view.listedCases, ...store.edits.cases];
  const isWanted = (name) => store.view.errors.some((error) => error.field === name && error.case !== null);
  for (const { name } of fields) if (isWanted(name) || cases.some((one) => name in one.inputs)) addedColumns.add(name);
  return fields.filter((field) => addedColumns.has(field.name));
}

export function casesTable(fields) {
  const columns = caseColumns(fields);
  const body = store.edits.settings.cases ? listed(columns) : editable(fields, columns);
  return element("fieldset", { id: "cases" }, element("legend", {}, say("cases")), tableFrame("cases", body));
}

function listed(columns) {
  const cases = store.view.listedCases;
  const take = () => {
    store.edits.cases = cases.map((one) => newCase(one.name, one.inputs));
    delete store.edits.settings.cases;
    changed();
  };
  return [
    hint(say("cases_listed", { file: store.edits.settings.cases }), " ", cases.length > 0 && button(say("take_rows"), take, { className: "link" })),
    listing([say("case"), ...columns.map((field) => field.title || field.name)], cases.map((one) => row("td", [one.name, ...columns.map((field) => one.inputs[field.name])]))),
  ];
}

function editable(fields, columns) {
  const name = wordsField("name", say("case"));
  const others = fields.filter((field) => field.applies && !columns.includes(field)).map((field) => [field.name, field.title || field.name]);
  const adding = element("select", { id: "add-column", ariaLabel: say("add_column") }, [["", say("add_column")], ...others].map(option));
  adding.addEventListener("change", () => {
    addedColumns.add(adding.value);
    notify(true);
  });
  const grid = gridTable({
    name: "cases",
    title: say("cases"),
    records: store.edits.cases,
    columns: [name, ...columns],
    known: [name, ...fields],
    create: newCase,
    cellsOf: (one, column) => (column === name ? one : one.inputs),
    boxName: (index, column) => `${index}-${column.name}`,
    placeholder: (column) => shown(column, store.edits.inputs[column.name] ?? ""),
    adopt: withOwnRows,
  });
  return [hint(say("cases_hint")), grid, element("p", {}, button(say("add_case"), () => { addCase(); changed(); }, { id: "add-case" }), " ", adding)];
}

// A pasted case keeps the tables and the comments of its namesake.
function withOwnRows(cases) {
  let last = -1;
  return cases.map((one) => {
    const old = store.edits.cases.find((other) => other.name === one.name);
    if (!old) return one;
    if (old.origin === null || old.origin <= last) return { ...copyOfCase(old, one.name), inputs: one.inputs };
    last = old.origin;
    return { ...old, inputs: one.inputs };
  });
}
