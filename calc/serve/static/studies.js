// Sizing and range tables: what to vary, the run with its progress, and the result.
import { lines, request } from "./api.js";
import { copyOfCase, newCase } from "./cases.js";
import { button, element, fill, hint, iconButton, listing, option, part, row, say } from "./dom.js";
import { changed, store } from "./store.js";

/** Wires the panel of one kind of study, and returns a function that refreshes it. */
export function study(kind) {
  const panel = part(`panel-${kind}`);
  const [form, over, output, progress, cancel] = ["form", ".over", ".output", "progress", ".cancel"].map((one) => panel.querySelector(one));
  let running = null;
  let ranOn = "";
  const refresh = () => {
    if (!over.children.length) over.append(gridLine());
    for (const select of over.querySelectorAll("select")) offerInputs(select);
    panel.querySelector(".outdated").hidden = !output.querySelector("table") || ranOn === JSON.stringify(store.edits);
  };
  const applied = () => { ranOn = JSON.stringify(store.edits); refresh(); };
  panel.querySelector(".add").addEventListener("click", () => { over.append(gridLine()); refresh(); });
  cancel.addEventListener("click", () => running.abort());
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (running) return;
    [running, ranOn, progress.value] = [new AbortController(), JSON.stringify(store.edits), 0];
    form.classList.add("running");
    output.replaceChildren();
    try {
      const result = await run(kind, asked(form), running.signal, progress);
      fill(output, result.remarks.map((text) => element("p", { className: "remark" }, text)), kind === "sizing" ? sized(result, applied) : ranged(result));
    } catch (error) {
      fill(output, running.signal.aborted ? hint(say("cancelled")) : element("p", { className: "error", role: "alert" }, error.message));
    }
    running = null;
    form.classList.remove("running");
    refresh();
  });
  return refresh;
}

function gridLine() {
  const values = element("input", { ariaLabel: say("grid_values") });
  const line = element("div", {}, element("select", { ariaLabel: say("vary") }), values, element("span", { className: "unit" }), iconButton("×", say("remove"), () => line.remove()));
  line.firstChild.addEventListener("change", () => offerInputs(line.firstChild));
  return line;
}

function offerInputs(select) {
  const { value } = select;
  const fields = store.view.fields.filter((field) => field.applies && !field.isText);
  fill(select, [["", say("vary")], ...fields.map((field) => [field.name, `${field.name} — ${field.title}`])].map(option));
  select.value = value;
  const field = fields.find((one) => one.name === value);
  select.nextSibling.placeholder = say(field?.choices.length ? "grid_all" : "grid_values");
  select.nextSibling.nextSibling.textContent = field?.choices.length ? "" : field?.declaredUnit ?? "";
}

function asked(form) {
  const grids = [...form.querySelector(".over").children].map((line) => [line.children[0].value, line.children[1].value.trim()]);
  const over = grids.filter(([name]) => name).map(([name, values]) => (values ? `${name}=${values}` : name));
  const { least, show, greatest } = form.elements;
  return { edits: store.edits, over, least: least?.value, show: show?.value, greatest: greatest?.checked };
}

async function run(kind, body, signal, progress) {
  for await (const line of lines(await request(`study/${kind}`, body, { signal }))) {
    if (line.refused) throw new Error(line.refused);
    if (line.result) return line.result;
    progress.value = line.progress;
  }
  throw new Error(say("fault"));
}

const ranged = (result) => listing(result.head, result.rows.map((one) => row("td", one.cells, { className: one.verdict })));

function sized(result, applied) {
  const variantRow = (sizing, variant) => {
    const take = (event) => {
      apply(sizing, variant, result.cases);
      applied();
      for (const other of event.target.closest("table").querySelectorAll("button")) other.textContent = say(other === event.target ? "applied" : "apply");
    };
    const isOffered = !["fail", "invalid"].includes(variant.verdict) && !store.edits.settings.cases;
    return row("td", [...variant.cells, isOffered && button(say("apply"), take)], { className: variant.verdict });
  };
  return result.cases.flatMap((sizing) => [
    sizing.title && element("h3", {}, sizing.title),
    sizing.none && element("p", { className: "error" }, sizing.none),
    listing([...result.head, ""], sizing.variants.map((variant) => variantRow(sizing, variant))),
  ]);
}

// A case that was sized label by label, say for each zone, becomes a case for each label.
function apply(sizing, variant, all) {
  const { cases } = store.edits;
  const named = (name) => cases.find((one) => one.name === name);
  if (sizing.title && !named(sizing.title)) {
    const whole = named(sizing.case);
    const parts = all.filter((one) => one.case === sizing.case && !named(one.title)).map((one) => {
      const copy = copyOfCase(whole ?? newCase(), one.title);
      return { ...copy, inputs: { ...copy.inputs, ...one.labels } };
    });
    cases.splice(whole ? cases.indexOf(whole) : cases.length, whole ? 1 : 0, ...parts);
  }
  Object.assign((named(sizing.title) ?? store.edits).inputs, variant.inputs);
  if (!sizing.title) for (const one of cases) for (const name of Object.keys(variant.inputs)) delete one.inputs[name];
  changed();
}
