// The marks on the page: a tick and a remark at each line, the progress, the files and the keys.
// Whatever a checker or a file says goes in as text, never as markup.
const byId = (id) => document.getElementById(id);
let current = null; // the line that the keys act on

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function tell(message) {
  byId("desk-message").textContent = message;
}

function titleOf([symbol, description, name]) {
  return [description, symbol].filter(Boolean).join(" ") || name;
}

// Where a letter's reader finds the line: by its formula's number, or else by its section.
function placeOf(line) {
  const heading = line.element.closest("section")?.querySelector("h2, h3, h4, h5, h6")?.textContent;
  const where = line.number ? say("formula", line) : heading && say("section", { title: heading });
  return [where, line.names.map(titleOf).join("; ")].filter(Boolean).join(". ");
}

function addControls(line) {
  line.element = byId(line.host);
  line.place = placeOf(line);
  const [tick, remark] = ["tick", "remark_on"].map((key) => say(key, { line: line.place }));
  line.tick = make("input", { type: "checkbox", className: "tick", title: tick, ariaLabel: tick });
  const pencil = make("button", { type: "button", className: "pencil", title: remark, ariaLabel: remark });
  line.tick.addEventListener("change", () => change(line, { checked: line.tick.checked }));
  pencil.addEventListener("click", () => editRemark(line));
  for (const event of ["focusin", "pointerdown"]) line.element.addEventListener(event, () => (current = line));
  line.element.classList.add("markable");
  line.element.prepend(make("span", { className: "controls" }, line.tick, pencil));
}

// The box under a line, made when it is first needed. Print shows `printed`, which is never cut short.
function boxOf(line) {
  if (line.box) return line.box;
  const field = make("textarea", { rows: 2, placeholder: say("remark"), ariaLabel: say("remark_on", { line: line.place }) });
  const [flag, printed] = ["flag", "printed"].map((className) => make("div", { className }));
  const element = make("div", { className: "mark-box" }, flag, field, printed);
  field.addEventListener("input", () => change(line, { remark: field.value }));
  field.addEventListener("focus", () => (current = line));
  field.addEventListener("blur", () => showMark(line));
  field.addEventListener("keydown", (event) => {
    if (event.key === "Escape" || (event.key === "Enter" && (event.ctrlKey || event.metaKey))) line.tick.focus();
  });
  if (line.element.matches("td, th")) line.element.append(element);
  else line.element.after(element);
  return (line.box = { element, flag, field, printed });
}

function showMark(line) {
  const mark = marks.get(line.key);
  const changed = Boolean(mark) && isChanged(mark);
  const remark = mark?.remark ?? "";
  line.tick.checked = isTicked(mark);
  line.element.classList.toggle("checked", isTicked(mark));
  line.element.classList.toggle("remarked", Boolean(remark));
  line.element.classList.toggle("changed", changed);
  if (!(line.box || remark || changed)) return;
  const { element, flag, field, printed } = boxOf(line);
  if (field.value.trim() !== remark.trim()) field.value = remark;
  printed.textContent = remark && `${say("remark")}: ${remark}`;
  flag.textContent = changed ? say(mark.text === line.text ? "changed_elsewhere" : "changed", mark) : "";
  field.hidden = !remark && document.activeElement !== field;
  element.hidden = field.hidden && !changed;
}

function showProgress() {
  const all = [...marks.values()];
  const [done, total] = [all.filter(isCurrent).length, lines.size];
  const counts = { remark_count: all.filter((mark) => mark.remark), changed_count: all.filter(isChanged) };
  byId("marks-progress").textContent = say("progress", { done, total });
  Object.assign(byId("desk").querySelector("progress"), { max: total || 1, value: done });
  byId("marks-counts").textContent = Object.entries(counts)
    .filter(([, some]) => some.length)
    .map(([key, some]) => say(key, { count: some.length }))
    .join(". ");
}

function showAll() {
  data.lines.forEach(showMark);
  showProgress();
}

function keep(message = "") {
  tell([message, storeMarks() ? "" : say("not_kept")].filter(Boolean).join(" "));
}

function change(line, fields) {
  setMark(line, fields);
  showMark(line);
  showProgress();
  keep();
}

function editRemark(line) {
  const { element, field } = boxOf(line);
  element.hidden = field.hidden = false;
  field.focus();
}

function goTo(line) {
  current = line;
  line.tick.focus({ preventScroll: true });
  line.element.scrollIntoView({ block: "center" });
}

function goToUnchecked() {
  const start = data.lines.indexOf(current) + 1;
  const next = [...data.lines.slice(start), ...data.lines.slice(0, start)].find((line) => !isReviewed(line));
  if (next) goTo(next);
  tell(next ? "" : say("all_done"));
}

function download(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

async function load(file) {
  const loaded = file.size <= LARGEST_FILE && parsedMarks(await file.text().catch(() => ""));
  if (!loaded) return tell(say("bad_file", { name: file.name }));
  mergeMarks(loaded.marks);
  showAll();
  current = null;
  const count = (test) => loaded.marks.filter(test).length;
  const summary = say("loaded", { count: loaded.marks.length, changed: count(isChanged), gone: count(isGone) });
  keep(loaded.note === data.note ? summary : `${summary} ${say("other_note", { note: loaded.note.slice(0, 200) })}`);
}

const letter = byId("letter").querySelector("textarea");
const buttons = {
  "marks-next": goToUnchecked,
  "marks-save": () => download(`${data.file}.marks.json`, marksFile(), "application/json"),
  "marks-load": () => byId("marks-file").click(),
  "marks-export": () => {
    letter.value = remarksList();
    byId("letter").showModal();
    letter.select();
  },
  "marks-clear": () => {
    if (!marks.size || !confirm(say("clear_question"))) return;
    marks.clear();
    showAll();
    keep();
  },
  "letter-copy": () => {
    letter.select();
    document.execCommand("copy"); // the newer clipboard may be closed to a local file
  },
  // The mark of byte order tells Notepad and Word that it is UTF-8.
  "letter-save": () => download(`${data.file}.remarks.txt`, `\ufeff${letter.value}`, "text/plain"),
};
for (const [id, act] of Object.entries(buttons)) byId(id).addEventListener("click", act);
byId("marks-file").addEventListener("change", async ({ target }) => {
  if (target.files[0]) await load(target.files[0]);
  target.value = "";
});

// By the key's place, so that they work in a Russian layout too.
const keys = {
  KeyN: goToUnchecked,
  KeyX: () => current?.tick.click(),
  KeyR: () => current && editRemark(current),
  Slash: () => openSearch(),
};
addEventListener("keydown", (event) => {
  const isTyping = event.target.closest("textarea, select, dialog, input:not([type=checkbox])");
  const act = event.key === "/" ? keys.Slash : keys[event.code];
  if (!act || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
});
// Otherwise two tabs of one note would write over each other's marks.
addEventListener("storage", ({ key }) => {
  if (key !== STORAGE_KEY) return;
  restoreMarks();
  showAll();
});

data.lines.forEach(addControls);
restoreMarks();
showAll();
byId("desk").hidden = false;
document.body.classList.add("reviewing");
