// The page of one project: calculates after each edit, saves, downloads, and follows the files on disk.
import { address, announce, ask, request, showing } from "./api.js";
import { showOutcome } from "./checks.js";
import { markComparison, offerRevisions } from "./compare.js";
import { element, part, pause, say, setup } from "./dom.js";
import { hasDrawings, setDrawings } from "./drawings.js";
import { drawEditor, goToAwaited } from "./editor.js";
import { refold } from "./fields.js";
import { buildNote, markNote, setFiles, showCheck } from "./note.js";
import { canRedo, canUndo, isDirty, moveOnto, notify, onChange, open, restore, store, travel, unsaved } from "./store.js";
import { study } from "./studies.js";
import { tabs } from "./tabs.js";

const TYPING = 40; // milliseconds without a key before the checks are asked for
const HIDDEN_NOTE = 900; // the same for a note that is out of sight, which would slow the checks
const refreshStudies = ["sizing", "range"].map(study);
let panel = "checks";
let timer = null;
let isChecking = false;
let isSaving = false;
let hasSample = false;
let stamp = null;

const showPanel = tabs(part("result-tabs"), (name) => {
  panel = name;
  for (const one of document.querySelectorAll(".panel")) one.classList.toggle("away", one.id !== `panel-${name}`);
  if (name === "note") buildNote();
  if (name === "compare") showing(offerRevisions)();
});

function openCheck(name) {
  showCheck(name);
  showPanel("note");
}

onChange((anew) => {
  part("state").textContent = isDirty() ? say("unsaved") : "";
  [part("undo").disabled, part("redo").disabled] = [!canUndo(), !canRedo()];
  document.querySelector("h1").textContent = store.edits.title.object || setup.name;
  part("results").classList.add("checking");
  markNote();
  markComparison();
  if (anew) drawEditor(true, anew === "typing");
  clearTimeout(timer);
  timer = setTimeout(check, TYPING);
});

const check = showing(async () => {
  if (isChecking) return;
  const { version, scope } = store;
  isChecking = true;
  const answer = await ask("check", store.edits, { query: { case: scope } }).finally(() => { isChecking = false; });
  if (version !== store.version) return check();
  // A project that can't be read says nothing of which fields apply, so the form stays as it was.
  const { fields, tables } = answer.isRead ? answer : store.view ?? answer;
  if (scope !== store.view?.scope) refold();
  store.view = { ...answer, fields, tables, version, scope };
  return report();
});

async function report() {
  const isFaulty = store.view.errors.length > 0;
  announce("");
  drawEditor(false);
  goToAwaited();
  showOutcome(openCheck);
  markNote();
  for (const refresh of refreshStudies) refresh();
  part("results").classList.remove("checking");
  for (const button of document.querySelectorAll(".download")) button.disabled = isFaulty;
  timer = setTimeout(buildNote, panel === "note" || !hasDrawings() ? 0 : HIDDEN_NOTE);
  if (isFaulty && !hasDrawings() && !hasSample) {
    hasSample = true;
    const { drawings } = await ask("sample");
    if (!hasDrawings()) setDrawings(drawings, true);
  }
}

async function load() {
  const saved = await ask("project");
  part("conflict").hidden = true;
  refold();
  open(saved);
}

const save = showing(async () => {
  if (isSaving) return;
  const { version } = store;
  isSaving = true;
  const saved = await ask("save", store.edits).finally(() => { isSaving = false; });
  moveOnto(saved, version === store.version ? saved : store.edits);
  if (!isDirty()) part("state").textContent = say("saved");
});

const download = showing(async ({ target }) => {
  if (target.ariaBusy) return;
  target.ariaBusy = "true";
  const response = await request(`download/${target.id}`, store.edits).finally(() => { target.ariaBusy = null; });
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: `${setup.name}.${target.id}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});

// By the key's place, so that the shortcuts work in a Russian layout too.
function shortcut(event) {
  const isOwnBox = event.target.closest?.("#results input");
  const actions = { KeyS: save, ...(!isOwnBox && { KeyZ: () => travel(event.shiftKey ? 1 : -1), KeyY: () => travel(1) }) };
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !actions[event.code]) return;
  event.preventDefault();
  actions[event.code]();
}

async function watch() {
  const { revision } = store.edits;
  const now = await ask("stamp");
  if (isSaving || revision !== store.edits.revision) return;
  if (part("refused").textContent === say("offline")) notify(false);
  setFiles(now.files);
  if (now.revision !== revision) {
    if (isDirty()) part("conflict").hidden = false;
    else await load();
  } else if (now.files !== stamp) notify(false);
  stamp = now.files;
}

async function start() {
  const left = unsaved();
  stamp = (await ask("stamp")).files;
  setFiles(stamp);
  await load();
  if (!left) return;
  restore(left);
  part("conflict").hidden = left.revision === store.saved.revision;
}

part("save").addEventListener("click", save);
part("undo").addEventListener("click", () => travel(-1));
part("redo").addEventListener("click", () => travel(1));
part("reload").addEventListener("click", showing(load));
part("keep").addEventListener("click", showing(async () => {
  moveOnto(await ask("project"), store.edits);
  part("conflict").hidden = true;
  await save();
}));
part("enlarged").addEventListener("click", () => part("enlarged").close());
part("home")?.setAttribute("href", address("/", { project: null }));
for (const button of document.querySelectorAll(".download")) button.addEventListener("click", download);
addEventListener("keydown", shortcut);
addEventListener("beforeunload", (event) => store.edits && isDirty() && event.preventDefault());

for (;;) {
  await showing(store.edits ? watch : start)();
  await pause(700);
}
