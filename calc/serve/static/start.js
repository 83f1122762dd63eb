// The start page: the folder's projects with their verdicts, a new project, and a copy as a revision.
import { address, announce, ask, showing } from "./api.js";
import { button, element, fill, part, pause, say } from "./dom.js";

const stem = (name) => name.replace(/\.toml$/i, "");
const pageOf = (project) => address("/", { project });
const language = document.documentElement.lang;
let isStopped = false;

function projectRow(project, methods, taken) {
  const when = new Date(project.changed).toLocaleString(language, { dateStyle: "short", timeStyle: "short" });
  const cells = [
    [element("a", { href: pageOf(project.name) }, stem(project.name)), element("small", {}, [project.code, project.object].filter(Boolean).join(" · "))],
    element("span", { title: methods.find((one) => one.name === project.method)?.title ?? "" }, project.method),
    when,
    element("span", { className: "badge" }, "…"),
    button(say("copy"), () => offerCopy(project.name, taken), { title: say("copy_title") }),
  ];
  return element("tr", {}, cells.map((cell) => element("td", {}, cell)));
}

function offerCopy(source, taken) {
  const base = stem(source).replace(/-\d+$/, "");
  let number = 2;
  while (taken.includes(`${base}-${number}`)) number += 1;
  Object.assign(part("copy-name"), { value: `${base.split("/").at(-1)}-${number}` }).dataset.source = source;
  part("copy-error").textContent = "";
  part("copying").showModal();
}

function methodLine(method, index) {
  const choice = element("input", { type: "radio", name: "method", value: method.name, checked: index === 0 });
  choice.addEventListener("change", () => offerExample(method));
  return element("label", {}, choice, element("span", {}, method.title, element("small", {}, method.name)));
}

function offerExample(method) {
  part("example").disabled = !method.hasExample;
  part("example").checked &&= method.hasExample;
}

function onSubmit(form, slot, created) {
  part(form).addEventListener("submit", async (event) => {
    event.preventDefault();
    try {
      location.assign(pageOf((await created(event.target.elements)).name));
    } catch (error) {
      part(slot).textContent = error.message;
    }
  });
}

async function list() {
  const [projects, methods] = await Promise.all([ask("projects"), ask("methods")]);
  const rows = projects.map((project) => projectRow(project, methods, projects.map((one) => stem(one.name))));
  fill(part("methods"), methods.map(methodLine));
  offerExample(methods[0]);
  fill(part("projects").tBodies[0], rows);
  [part("projects").hidden, part("empty").hidden] = [!rows.length, rows.length > 0];
  for (const [index, { name }] of projects.entries()) {
    const { verdict, words, reason } = await ask("verdict", null, { query: { project: name } });
    const badge = rows[index].querySelector(".badge");
    Object.assign(badge, { className: `badge ${verdict}`, textContent: words });
    if (reason) rows[index].cells[0].append(element("small", { className: "error" }, reason));
  }
}

onSubmit("new", "new-error", ({ name, method, example }) => ask("new", { name: name.value, method: method.value, example: example.checked }));
onSubmit("copy", "copy-error", ({ name }) => ask("copy", { name: name.value, source: name.dataset.source }));
part("copy-cancel").addEventListener("click", () => part("copying").close());
part("language").href = address("/", { project: null, language: language === "ru" ? "en" : "ru" });
part("quit").addEventListener("click", showing(async () => {
  await ask("quit", {});
  isStopped = true;
  document.querySelector("main").inert = true;
  announce(say("stopped"));
}));

await showing(list)();
for (;;) {
  await pause(30_000);
  if (!isStopped) await showing(ask)("alive"); // the launcher stops when no page is open
}
