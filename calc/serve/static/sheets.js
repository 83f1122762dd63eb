// The form's other tabs: own catalogue rows, the origins of inputs, and the title block.
import { shown, wordsField } from "./boxes.js";
import { capitalised, element, hint, say, setup } from "./dom.js";
import { fieldLine } from "./fields.js";
import { store } from "./store.js";
import { catalogueTable } from "./tables.js";

const group = (title, ...lines) => element("fieldset", {}, element("legend", {}, title), ...lines);

export function cataloguesForm() {
  const one = (table) => {
    const count = store.edits.rows[table.name] ? table.inForce.length || store.edits.rows[table.name].length : 0;
    const summary = element("summary", {}, table.title, " ", element("small", {}, count ? say("own_rows", { count }) : ""));
    const body = element("div", { className: "beside" }, catalogueTable(table), element("div", { className: "drawings", dataset: { catalogue: table.name } }));
    return element("details", { className: "catalogue", open: count > 0, dataset: { fold: table.name } }, summary, body);
  };
  const { catalogues } = store.view;
  return [hint(say(catalogues.length ? "catalogues_hint" : "no_catalogues")), ...catalogues.map(one)];
}

export function originsForm() {
  const { edits, view } = store;
  const given = (name) => [...new Set([edits, ...edits.cases, ...view.listedCases].map((one) => one.inputs[name]).filter(Boolean))];
  const line = (field) => {
    const values = given(field.name).slice(0, 3).map((text) => (field.choices.length ? shown(field, text) : `${shown(field, text)} ${shown(field, text) === text ? "" : field.unitText}`));
    return fieldLine({ ...wordsField(field.name, field.title), symbol: field.symbol }, edits.origins, `origin-${field.name}`, values.join("; "));
  };
  const strays = Object.keys(edits.origins).filter((name) => !view.fields.some((field) => field.name === name));
  const fields = [...strays.map((name) => wordsField(name, name)), ...view.fields];
  return [hint(say("origins_hint")), ...fields.filter((field) => given(field.name).length || edits.origins[field.name]).map(line)];
}

export function titleForm() {
  const title = setup.titles.map(([key, words]) => fieldLine(wordsField(key, capitalised(words)), store.edits.title, `title-${key}`));
  const truths = [["true", say("yes")], ["false", say("no")]];
  const choices = {
    units: [["SI", say("units_si")], ["kgf", say("units_kgf")]],
    detail: [["governing", say("detail_governing")], ["all", say("detail_all")]],
    digits: setup.digits.map((count) => [String(count), String(count)]),
    cover: truths,
    frame: truths,
    language: [["ru", "Русский"], ["en", "English"]],
  };
  const setting = ([key, own]) => fieldLine({ ...wordsField(key, say(`setting_${key}`)), choices: own, default: say("by_default") }, store.edits.settings, `setting-${key}`);
  return [group(say("title_block"), title), group(say("settings"), Object.entries(choices).map(setting))];
}
