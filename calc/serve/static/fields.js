// The method's inputs, by its chapters. What must be typed stands first, and defaults fold away.
import { control, setPlaceholder, shown, symbolOf, wordsField } from "./boxes.js";
import { caseColumns, casesTable, caseTools } from "./cases.js";
import { boxNamed, element, say } from "./dom.js";
import { changed, store } from "./store.js";
import { rowsTable } from "./tables.js";

const FEW = 8; // a form this short isn't folded
const unfolded = new Map(); // decided once, so that a box doesn't move while it is typed in
let decidedFor = null;

const holder = () => store.edits.cases[store.scope] ?? store.edits;
const prefix = () => (store.scope === null ? "" : `${store.scope}-`);
const boxOf = (item) => prefix() + (item.columns ? `rows-${item.name}` : item.name);
const valueIn = (owner, item) => (item.columns ? owner.rows?.[item.name] : owner.inputs[item.name]);
const isInCases = (item) => [...store.edits.cases, ...store.view.listedCases].some((one) => valueIn(one, item));
const isInherited = (item) => store.scope !== null && Boolean(valueIn(store.edits, item));
const isWanted = (item) => store.view.errors.some((error) => [error.box, prefix() + error.box].includes(boxOf(item)) && !isInherited(item));

/** Returns one line of the form: its words, its box and its unit. */
export function fieldLine(field, values, name, about = []) {
  const box = control(field, values, name, changed);
  setPlaceholder(box, field.default);
  const words = element("label", { htmlFor: name }, field.title || field.name, " ", symbolOf(field));
  const isWide = field.isText || field.choices.some(([, label]) => label.length > 14);
  return element("div", { className: isWide ? "field wide" : "field" },
    element("div", {}, words, element("small", {}, about)), box, element("span", { className: "unit" }, field.choices.length ? "" : field.unitText), element("div", { className: "errors" }));
}

function inputLine(field) {
  const line = fieldLine(field, holder().inputs, boxOf(field));
  line.querySelector("[data-box]").disabled = store.view.fixed.includes(field.name);
  return line;
}

function allFields() {
  const { edits, view } = store;
  const given = new Set([edits, ...edits.cases].flatMap((one) => Object.keys(one.inputs)));
  const strays = [...given].filter((name) => !view.fields.some((field) => field.name === name));
  return [...strays.map((name) => ({ ...wordsField(name, name), group: say("unknown_inputs"), applies: true })), ...view.fields];
}

// A value that no case needs stays in sight, so that it can be cleared.
function items() {
  if (decidedFor !== store.scope) unfolded.clear();
  decidedFor = store.scope;
  const all = [...allFields(), ...store.view.tables];
  const found = all.filter((item) => item.applies || isWanted(item) || valueIn(holder(), item));
  for (const item of found) {
    const isElsewhere = store.scope === null ? isInCases(item) : isInherited(item) || item.hasDefault;
    const stands = item.applies && Boolean(valueIn(holder(), item) || !(item.folds || isElsewhere));
    if (!unfolded.has(boxOf(item)) || isWanted(item)) unfolded.set(boxOf(item), all.length <= FEW || isWanted(item) || stands);
  }
  return found;
}

/** Returns a mark that changes when the form has to be drawn anew. */
export function inputsLayout() {
  const lasting = (key, value) => (key === "ground" || key === "current" ? undefined : value);
  const columns = caseColumns(allFields()).map((field) => [field.name, store.edits.inputs[field.name]]);
  return JSON.stringify([items().map((item) => [item, unfolded.get(boxOf(item))]), store.view.listedCases, columns], lasting);
}

export const refold = () => unfolded.clear();

const stands = (item) => unfolded.get(boxOf(item));
const drawn = (item) => (item.columns ? rowsTable(item, holder(), prefix()) : inputLine(item));
const rank = (item) => 2 * Boolean(item.columns) + !item.required;
const foldedWords = () => say(store.scope === null ? "folded" : "folded_in_case");
const section = (title, ...parts) => element("fieldset", {}, element("legend", {}, title), ...parts);

const withDrawings = (group, ...lines) =>
  element("div", { className: "beside" }, element("div", {}, ...lines), element("div", { className: "drawings", dataset: { group } }));

const fold = (group, words, members, body = members.map(drawn)) =>
  members.length > 0 && element("details", { dataset: { fold: group } }, element("summary", {}, `${words} (${members.length})`), body);

function openGroup([group, members]) {
  const standing = members.filter(stands).toSorted((a, b) => rank(a) - rank(b));
  const folded = fold(group, foldedWords(), members.filter((item) => !stands(item)));
  return section(group || say("inputs"), withDrawings(group, standing.map(drawn), folded));
}

const closedGroup = ([group, members]) => fold(group, group || say("inputs"), members, withDrawings(group, members.map(drawn)));

export function inputsForm() {
  const all = items();
  const groups = [...new Set(all.map((item) => item.group))].map((group) => [group, all.filter((item) => item.group === group)]);
  const open = groups.filter(([, members]) => members.some(stands));
  const closed = groups.filter((one) => !open.includes(one)).map(closedGroup);
  const rest = closed.length > 0 && section(foldedWords(), closed);
  if (store.scope === null) return [...open.map(openGroup), casesTable(allFields()), rest];
  return [fieldLine(wordsField("name", say("case_name")), holder(), `${store.scope}-name`), caseTools(), ...open.map(openGroup), rest];
}

/** Shows in each empty box the value in force, and under its name where that comes from. */
export function showValuesInForce() {
  for (const field of store.view.fields) {
    const box = boxNamed(boxOf(field));
    const line = box?.closest(".field");
    if (!line) continue;
    const [placeholder, ground] = inForce(field);
    const isTyped = Boolean(valueIn(holder(), field));
    setPlaceholder(box, placeholder);
    const about = [field.name, field.range, isTyped ? store.edits.origins[field.name] : ground, !field.applies && say("not_needed")];
    line.querySelector("small").textContent = about.filter(Boolean).join(" · ");
  }
}

function inForce(field) {
  if (isInherited(field)) return [shown(field, store.edits.inputs[field.name]), say("common_value")];
  if (store.scope === null && isInCases(field)) return [say("by_cases"), ""];
  return [field.current || field.default, field.ground];
}
