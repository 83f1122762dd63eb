// Elements and words, for both pages. Users' text only ever becomes a text node.
const data = JSON.parse(document.getElementById("page-data").textContent);

export const setup = data.setup;

/** Returns a phrase in the page's language. */
export const say = (key, facts = {}) => data.words[key].replaceAll(/\{(\w+)\}/g, (_, name) => facts[name]);

export const capitalised = (text) => text.slice(0, 1).toUpperCase() + text.slice(1);

/** Returns a part of the page. A method's input may have the same name, so boxes are passed over. */
export const part = (id) => document.querySelector(`#${id}:not([data-box])`);

/** Returns the box, row or table of the form that has this name. */
export const boxNamed = (name) => document.querySelector(`[data-box="${CSS.escape(name)}"]`);

export function element(tag, { dataset, ...properties } = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  Object.assign(node.dataset, dataset);
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const button = (text, onclick, properties = {}) => element("button", { type: "button", onclick, ...properties }, text);

export const iconButton = (sign, title, onclick) => button(sign, onclick, { className: "icon", title, ariaLabel: title });

export const hint = (...children) => element("p", { className: "hint" }, ...children);

export const option = ([value, label]) => element("option", { value }, label);

export const fill = (node, ...children) => node.replaceChildren(...children.flat().filter(Boolean));

export const row = (tag, cells, properties = {}) => element("tr", properties, cells.map((cell) => element(tag, {}, cell)));

/** Returns a table that is only read. */
export const listing = (head, rows) =>
  element("div", { className: "scroll" }, element("table", { className: "listing" }, element("thead", {}, row("th", head)), element("tbody", {}, rows)));

export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
