// The note beside the form. A new one loads behind the old, and takes over its place on the page.
import { address, ask, showing } from "./api.js";
import { element, part } from "./dom.js";
import { setDrawings } from "./drawings.js";
import { store } from "./store.js";

let anchors = {};
let built = null; // the edits and the files that the note on show was built from
let isBuilding = false;
let wantedCheck = null;
let files = "";

const state = () => JSON.stringify(store.edits) + files;
const isFresh = () => built === state();

/** Takes the mark of the method's files, so that their change makes the note stale. */
export const setFiles = (stamp) => { files = stamp; };

export function markNote() {
  part("panel-note").classList.toggle("stale", !isFresh());
  part("panel-note").classList.toggle("blocked", store.view?.errors.length > 0);
}

export const buildNote = showing(async () => {
  if (isBuilding || !store.view || store.view.version !== store.version || store.view.errors.length) return;
  if (!isFresh()) {
    const asked = state();
    isBuilding = true;
    try {
      const answer = await ask("note", store.edits);
      anchors = answer.anchors;
      setDrawings(answer.drawings, false);
      await swapFrame();
      built = asked;
    } finally {
      isBuilding = false;
    }
  }
  markNote();
  await (isFresh() ? showWanted() : buildNote());
});

async function swapFrame() {
  const old = part("note");
  const frame = element("iframe", { title: old.title, className: "loading", src: address("/note", { at: Date.now() }) });
  await new Promise((loaded) => {
    frame.addEventListener("load", loaded, { once: true });
    old.after(frame);
  });
  await frame.contentDocument.fonts.ready;
  keepPlace(old.contentWindow, frame.contentWindow);
  old.remove();
  Object.assign(frame, { id: "note", className: "" });
  frame.contentDocument.addEventListener("keydown", (event) => {
    if (!dispatchEvent(new KeyboardEvent("keydown", event))) event.preventDefault();
  });
}

// By the first anchor in sight, since an edit may lengthen what stands above it.
function keepPlace(from, to) {
  const top = (node) => node.getBoundingClientRect().top;
  const mark = from.scrollY && [...from.document.querySelectorAll("main [id^='v-']")].find((node) => top(node) >= 0 && to.document.getElementById(node.id));
  to.scrollTo(0, mark && top(mark) < from.innerHeight ? top(to.document.getElementById(mark.id)) - top(mark) : from.scrollY);
}

/** Scrolls to a check's formula, now or as soon as the note is built. */
export function showCheck(name) {
  wantedCheck = name;
  if (isFresh()) showWanted();
}

function showWanted() {
  const target = wantedCheck && part("note").contentDocument.getElementById(anchors[wantedCheck]);
  wantedCheck = null;
  if (!target) return;
  target.scrollIntoView({ block: "center" });
  target.animate({ backgroundColor: ["#ffe9a8", "#ffe9a8", "transparent"] }, 2500);
}
