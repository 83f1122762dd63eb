// The verdict, what is wrong or missing, and the list of checks.
import { button, element, fill, part, say } from "./dom.js";
import { goTo } from "./editor.js";
import { store } from "./store.js";

const MOST_ERRORS = 60;

function titleOf({ field, box, case: index }) {
  const { fields, tables, catalogues } = store.view;
  const table = box.match(/rows-([^-]+)/)?.[1];
  const title = (table ? [...tables, ...catalogues].find((one) => one.name === table) : fields.find((one) => one.name === field))?.title;
  return [store.edits.cases[index]?.name, title || (field !== "name" && field)].filter(Boolean).join(": ");
}

const link = (error, text) => (error.box ? button(text, () => goTo(error), { className: "link" }) : text);

export function showOutcome(openCheck) {
  const { errors, remarks, checks, verdict, words, provisos } = store.view;
  const [missing, wrong] = [true, false].map((wanted) => errors.filter((error) => error.missing === wanted));
  const order = store.view.fields.map((field) => field.name);
  missing.sort((a, b) => (a.case ?? -1) - (b.case ?? -1) || order.indexOf(a.field) - order.indexOf(b.field));
  const isUnfilled = missing.length > 0 && !wrong.length;
  const head = isUnfilled ? say("unfilled", { count: missing.length }) : words.slice(0, words.length - provisos.length);
  part("verdict").className = isUnfilled ? "unfilled" : verdict;
  fill(part("verdict"), element("b", {}, head), element("span", {}, provisos));
  const item = (className, ...children) => element("li", { className }, ...children);
  fill(part("messages"),
    wrong.slice(0, MOST_ERRORS).map((error) => item("error", link(error, [titleOf(error), error.text].filter(Boolean).join(" — ")))),
    missing.slice(0, MOST_ERRORS).map((error) => item("wanted", link(error, titleOf(error)))),
    remarks.map((text) => item("remark", text)));
  fill(part("checks"), checks.map((check) => checkRow(check, openCheck)));
}

function checkRow(check, openCheck) {
  const bar = check.ratio !== null && element("span", { className: "bar" }, element("i"));
  if (bar) bar.firstChild.style.width = `${Math.min(1, check.ratio) * 100}%`;
  const about = [check.case, check.wants.length && say("wants", { names: check.wants.join(", ") })].filter(Boolean).join(" · ");
  const cells = [[button(check.title, null, { className: "link" }), element("small", {}, about)], bar, check.utilisation, check.words];
  const onclick = () => openCheck(check.name);
  return element("tr", { className: check.status, id: `check-${check.name}`, title: say("open_formula"), onclick }, cells.map((cell) => element("td", {}, cell)));
}
