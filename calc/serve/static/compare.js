// Compares the form as it stands with the saved file, or with another project of the folder.
import { ask } from "./api.js";
import { element, fill, hint, listing, option, part, row, say, setup } from "./dom.js";
import { store } from "./store.js";

const MOST_ROWS = 300;
const panel = part("panel-compare");
const [form, other, output] = ["form", "select", ".output"].map((one) => panel.querySelector(one));
let ranOn = "";

export async function offerRevisions() {
  const own = new URLSearchParams(location.search).get("project");
  const names = setup.inFolder ? (await ask("projects")).map((one) => one.name).filter((name) => name !== own) : [];
  const { value } = other;
  fill(other, [["", say("saved_file")], ...names.map((name) => [name, name.replace(/\.toml$/i, "")])].map(option));
  other.value = names.includes(value) ? value : "";
}

export function markComparison() {
  panel.querySelector(".outdated").hidden = !output.children.length || ranOn === JSON.stringify(store.edits);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  ranOn = JSON.stringify(store.edits);
  fill(output, hint(say("working")));
  try {
    const { topics, titles } = await ask("compare", { edits: store.edits, other: other.value });
    fill(output, topics.flatMap((topic) => shown(topic, titles)));
  } catch (error) {
    fill(output, element("p", { className: "error", role: "alert" }, error.message));
  }
  markComparison();
});

function shown({ title, text, head, rows }, titles) {
  const named = ([name, ...cells]) => row("td", [Object.hasOwn(titles, name) && titles[name] ? [titles[name], element("small", {}, name)] : name, ...cells]);
  return [
    element("h3", {}, title),
    text && element("p", {}, text),
    rows.length > 0 && listing(head, rows.slice(0, MOST_ROWS).map(named)),
    rows.length > MOST_ROWS && hint(say("rows_in_all", { count: rows.length })),
  ];
}
