// One box of the form. It shows a bare number when the value is in the unit that stands beside it.
import { element, option } from "./dom.js";

const BARE_NUMBER = /^[-+−–]?[\d\s.,]+([eе][-+]?\d+)?$/i;

export const wordsField = (name, title) => ({ name, title, symbol: "", unit: "", choices: [], isText: true, default: "" });

const pieces = (text) => text.split(";").map((piece) => piece.trim()).filter(Boolean);

/** Returns what the project gets for a typed text. */
export function stored(field, text) {
  if (field.isText) return text.trim();
  const chosen = field.choices.find(([, label]) => label.toLowerCase() === text.trim().toLowerCase());
  return chosen?.[0] ?? pieces(text).map((piece) => (field.unit && BARE_NUMBER.test(piece) ? `${piece} ${field.unit}` : piece)).join("; ");
}

/** Returns what a box shows for a project's text. */
export function shown(field, text) {
  if (field.choices.length) return field.choices.find(([key]) => key === text)?.[1] ?? text;
  const bare = (piece) => {
    const number = piece.slice(0, -field.unit.length).trim();
    return piece.endsWith(field.unit) && BARE_NUMBER.test(number) ? number : piece;
  };
  return field.unit ? pieces(text).map(bare).join("; ") : text;
}

/** Sets a value, or drops it when the text is empty. */
export function put(values, name, text) {
  if (text || name === "name") values[name] = text;
  else delete values[name];
}

/** Returns a box for `values[field.name]`, which calls `edited` after each change. */
export function control(field, values, name, edited) {
  const text = values[field.name] ?? "";
  const node = field.choices.length ? chooser(field, text) : element("input", { value: shown(field, text), spellcheck: false });
  node.addEventListener("input", () => {
    put(values, field.name, field.choices.length ? node.value : stored(field, node.value));
    edited(name);
  });
  node.id = node.dataset.box = name;
  return node;
}

function chooser(field, text) {
  const other = text && !field.choices.some(([key]) => key === text) ? [[text, text]] : [];
  const node = element("select", {}, [["", ""], ...field.choices, ...other].map(option));
  node.value = text;
  return node;
}

/** Sets what an empty box shows. */
export function setPlaceholder(node, text) {
  if (node.options) node.options[0].textContent = text;
  else node.placeholder = text;
}

// The symbol is our own MathML, with its text escaped.
export const symbolOf = (field) => element("span", { className: "symbol", innerHTML: field.symbol });
