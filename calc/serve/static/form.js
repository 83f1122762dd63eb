// The page holds the whole form in `edits`; the server calculates from it and keeps nothing.
const byId = (id) => document.getElementById(id);
const words = document.body.dataset;
const BARE_NUMBER = /^[-+−]?[\d\s.,]+(e[-+]?\d+)?$/i;
let edits, saved, view, stamp, layout;
let extraColumns = [];
let version = 0; // of the edits; an answer to an older one is dropped
let timer = null;
let building = false;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

async function request(path, body) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`/api/${path}`, options).catch(() => { throw new Error(words.offline); });
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).refused ?? response.statusText);
  return response;
}
const ask = async (path, body) => (await request(path, body)).json();

function showing(action) {
  return async (...args) => {
    try {
      await action(...args);
    } catch (error) {
      Object.assign(byId("refused"), { hidden: false, textContent: error.message });
    }
  };
}

const isDirty = () => JSON.stringify(edits) !== saved;

function changed() {
  version += 1;
  byId("state").textContent = isDirty() ? words.unsaved : "";
  for (const node of document.querySelectorAll("#summary, #note, figure")) node.classList.add("stale");
  clearTimeout(timer);
  timer = setTimeout(check, 150);
}

// A box shows a bare number when the value is in the unit that stands beside it.
function control(field, values, id, inherited) {
  const text = values[field.name] ?? "";
  const placeholder = inherited || field.default;
  let node;
  if (field.choices.length) {
    const known = !text || field.choices.some(([key]) => key === text);
    const options = [["", `(${field.choices.find(([key]) => key === placeholder)?.[1] ?? placeholder})`], ...field.choices, ...(known ? [] : [[text, text]])];
    node = element("select", {}, ...options.map(([value, label]) => element("option", { value }, label)));
    node.value = text;
  } else {
    const bare = text.slice(0, -field.unit.length).trim();
    const value = field.unit && text.endsWith(field.unit) && BARE_NUMBER.test(bare) ? bare : text;
    node = element("input", { value, placeholder });
  }
  node.addEventListener("input", () => {
    const parts = node.value.split(";").map((part) => part.trim()).filter(Boolean);
    const typed = parts.map((part) => (field.unit && BARE_NUMBER.test(part) ? `${part} ${field.unit}` : part)).join("; ");
    if (typed) values[field.name] = typed;
    else delete values[field.name];
    changed();
  });
  return Object.assign(node, { id, name: id, disabled: view.fixed.includes(field.name) });
}

const caption = (field) => [`${field.title || field.name} `, element("span", { innerHTML: field.symbol })];
const errorSlot = (id) => element("div", { className: "error", id: `error-${id}` });

function drawFields(fields) {
  const groups = new Map();
  for (const field of fields) {
    if (!groups.has(field.group)) {
      groups.set(field.group, element("fieldset", {}, element("legend", {}, field.group), element("div", { className: "drawings" })));
    }
    const hint = element("small", {}, [field.name, field.range].filter(Boolean).join(": "));
    const label = element("label", { htmlFor: field.name }, ...caption(field), hint);
    const unit = element("span", {}, field.unitText);
    groups.get(field.group).append(element("div", { className: "field" }, label, control(field, edits.inputs, field.name), unit, errorSlot(field.name)));
  }
  byId("groups").replaceChildren(...groups.values());
}

function drawCases(fields) {
  const listed = view.listedCases.length > 0;
  const cases = listed ? view.listedCases : edits.cases;
  const columns = fields.filter((field) => extraColumns.includes(field.name) || cases.some((one) => field.name in one.inputs));
  const heads = columns.map((field) => element("th", {}, ...caption(field), field.unitText && `, ${field.unitText}`));
  const rows = cases.map((one, index) => (listed ? listedRow(one, columns) : caseRow(one, index, columns)));
  byId("cases").replaceChildren(...(rows.length ? [element("tr", {}, element("th", {}, words.case), ...heads)] : []), ...rows);
  byId("cases-tools").hidden = byId("cases-hint").hidden = listed;
  byId("cases-listed").hidden = !listed;
  const others = fields.filter((field) => !columns.includes(field));
  byId("add-column").replaceChildren(byId("add-column").options[0], ...others.map((field) => element("option", { value: field.name }, field.title || field.name)));
}

const listedRow = (one, columns) => element("tr", {}, ...[one.name, ...columns.map((field) => one.inputs[field.name])].map((text) => element("td", {}, text)));

function caseRow(one, index, columns) {
  const name = element("input", { id: `${index}-name`, value: one.name, ariaLabel: words.case });
  name.addEventListener("input", () => { one.name = name.value; changed(); });
  const cells = columns.map((field) => {
    const box = control(field, one.inputs, `${index}-${field.name}`, edits.inputs[field.name]);
    box.ariaLabel = `${one.name}: ${field.title}`;
    return element("td", {}, box, errorSlot(box.id));
  });
  const remove = element("button", { type: "button", title: words.remove, ariaLabel: words.remove }, "✕");
  remove.addEventListener("click", () => { edits.cases.splice(index, 1); draw(true); changed(); });
  return element("tr", {}, element("td", {}, name, errorSlot(name.id)), ...cells, element("td", {}, remove));
}

// The form is rebuilt only when its fields change, so that typing isn't interrupted.
function draw(anew) {
  const wanting = new Set(view.errors.map((error) => error.field));
  const given = [edits.inputs, ...edits.cases.map((one) => one.inputs)].flatMap(Object.keys);
  const strays = [...new Set(given)].filter((name) => !view.fields.some((field) => field.name === name));
  const fields = [
    ...strays.map((name) => ({ name, group: "?", symbol: "", unit: "", choices: [], default: "" })),
    ...view.fields.filter((field) => field.applies || wanting.has(field.name)),
  ];
  const now = JSON.stringify([fields, view.listedCases]);
  if (anew || now !== layout) {
    const { id, selectionStart } = document.activeElement;
    drawFields(fields);
    drawCases(fields);
    byId(id)?.focus();
    if (selectionStart) byId(id)?.setSelectionRange?.(selectionStart, selectionStart);
  }
  layout = now;
  for (const box of byId("cases").querySelectorAll("td input:not([id$='-name'])")) {
    const field = fields.find((one) => box.id.endsWith(`-${one.name}`));
    box.placeholder = edits.inputs[field.name] || field.default;
  }
}

function report() {
  for (const slot of document.querySelectorAll("div.error")) slot.textContent = "";
  for (const box of document.querySelectorAll("[aria-invalid]")) box.removeAttribute("aria-invalid");
  for (const error of view.errors) {
    const id = error.case === null ? error.field : `${error.case}-${error.field}`;
    byId(`error-${id}`)?.append(`${error.text} `);
    byId(`error-${id}`)?.parentNode.querySelector("input, select").setAttribute("aria-invalid", "true");
  }
  Object.assign(byId("verdict"), { className: view.verdict, textContent: view.words });
  const errors = view.errors.map((error) => element("li", { className: "error" }, error.text));
  byId("messages").replaceChildren(...errors, ...view.remarks.map((text) => element("li", {}, text)));
  byId("checks").replaceChildren(...view.checks.map((one) => {
    const bar = one.ratio === null || one.status === "fail" ? "" : element("meter", { value: one.ratio, max: 1 });
    const cells = [[one.title], [one.case], [bar, ` ${one.utilisation}`], [one.words]];
    return element("tr", { className: one.status, id: `check-${one.name}` }, ...cells.map((cell) => element("td", {}, ...cell)));
  }));
  byId("summary").classList.remove("stale");
  for (const button of document.querySelectorAll(".download")) button.disabled = view.errors.length > 0;
}

const check = showing(async (anew) => {
  const asked = version;
  const answer = await ask("check", edits);
  if (asked !== version) return;
  view = answer;
  byId("refused").hidden = true;
  draw(anew);
  report();
  if (!view.errors.length) timer = setTimeout(buildNote, 400);
});

const buildNote = showing(async () => {
  if (building) return void (timer = setTimeout(buildNote, 200));
  const asked = version;
  building = true;
  const { drawings } = await ask("note", edits).finally(() => { building = false; });
  if (asked !== version) return;
  for (const group of byId("groups").children) {
    const own = drawings.filter((drawing) => drawing.group === group.firstChild.textContent);
    group.querySelector(".drawings").replaceChildren(...own.map(({ uri, title }) => element("figure", {}, element("img", { src: uri, alt: title, title }))));
  }
  const frame = byId("note");
  const position = frame.contentWindow.scrollY;
  frame.onload = () => {
    frame.contentWindow.scrollTo(0, position);
    frame.classList.toggle("stale", asked !== version);
  };
  frame.contentWindow.location.replace(`/note?${Date.now()}`);
});

async function adopt(project) {
  edits = project;
  saved = JSON.stringify(edits);
  byId("conflict").hidden = true;
  version += 1;
  await check(true);
}
const load = showing(async () => { await adopt(await ask("project")); byId("state").textContent = ""; });

byId("save").addEventListener("click", showing(async () => {
  await adopt(await ask("save", edits));
  byId("state").textContent = words.saved;
}));
for (const { id: suffix } of document.querySelectorAll(".download")) {
  byId(suffix).addEventListener("click", showing(async () => {
    document.body.style.cursor = "progress";
    const response = await request(`download/${suffix}`, edits).finally(() => { document.body.style.cursor = ""; });
    element("a", { href: URL.createObjectURL(await response.blob()), download: `${words.name}.${suffix}` }).click();
  }));
}
byId("reload").addEventListener("click", load);
byId("add-case").addEventListener("click", () => {
  edits.cases.push({ origin: null, name: `${words.case} ${edits.cases.length + 1}`, inputs: {} });
  draw(true);
  changed();
});
byId("add-column").addEventListener("change", (event) => { extraColumns.push(event.target.value); draw(true); changed(); });
byId("form").addEventListener("submit", (event) => event.preventDefault());
addEventListener("beforeunload", (event) => edits && isDirty() && event.preventDefault());

const watch = showing(async () => {
  const revision = edits?.revision;
  const now = await ask("stamp");
  if (revision !== edits?.revision) return;
  if (now.revision !== revision) {
    if (edits && isDirty()) byId("conflict").hidden = false;
    else await load();
  } else if (stamp && now.files !== stamp) changed();
  stamp = now.files;
});
for (;;) {
  await watch();
  await new Promise((resume) => setTimeout(resume, 700));
}
