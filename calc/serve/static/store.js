// The whole form lives in `store.edits`, with its history; the server calculates from it and keeps nothing.
import { setup } from "./dom.js";

const KEY = `calcnote-${setup.store}`;
const MOST_STEPS = 200;

/** `view` is the server's last answer; `scope` is the index of the case on show, or null for all. */
export const store = { edits: null, saved: null, view: null, scope: null, version: 0 };

const listeners = [];
let history = [];
let at = 0;
let lastBox = null;

const sorted = (_, value) => (value?.constructor === Object ? Object.fromEntries(Object.entries(value).toSorted()) : value);
const spelt = (value) => JSON.stringify(value, sorted);

export const isDirty = () => spelt(store.edits) !== spelt(store.saved);
export const canUndo = () => at > 0;
export const canRedo = () => at < history.length - 1;

/** Calls the listener after each change, with whether to draw the form anew; "typing" spares the box in use. */
export const onChange = (listener) => listeners.push(listener);

export function notify(anew) {
  store.version += 1;
  if (store.scope >= store.edits.cases.length) store.scope = null;
  keep();
  for (const listener of listeners) listener(anew);
}

/** Records an edit. A run of typing in one `box` is one step to undo. */
export function changed(box = null, anew = box === null) {
  if (box === null || box !== lastBox) at += 1;
  history = [...history.slice(Math.max(0, at - MOST_STEPS), at), structuredClone(store.edits)];
  at = history.length - 1;
  lastBox = box;
  notify(anew);
}

/** Goes one step back, for −1, or forward. */
export function travel(step) {
  if (!history[at + step]) return;
  at += step;
  lastBox = null;
  store.edits = structuredClone(history[at]);
  notify(true);
}

/** Starts from the file as it is, and forgets the history. */
export function open(saved) {
  Object.assign(store, { saved, edits: structuredClone(saved) });
  [history, at, lastBox] = [[structuredClone(saved)], 0, null];
  notify(true);
}

/** Goes on with `edits` over a new revision of the file, and keeps the history. */
export function moveOnto(saved, edits) {
  history = history.map((step) => rebased(step, saved));
  Object.assign(store, { saved, edits: rebased(edits, saved) });
  [history[at], lastBox] = [structuredClone(store.edits), null];
  notify(true);
}

export function restore(edits) {
  store.edits = rebased(edits, store.saved);
  changed();
}

function rebased(edits, saved) {
  const copy = { ...structuredClone(edits), revision: saved.revision };
  const tables = (holder, old) => {
    for (const [name, rows] of Object.entries(holder.rows ?? {})) {
      if (Array.isArray(rows)) match(rows, Array.isArray(old?.rows[name]) ? old.rows[name] : [], (one) => spelt(one.cells));
    }
  };
  if (edits.revision === saved.revision) return copy;
  match(copy.cases, saved.cases, (one) => one.name);
  tables(copy, saved);
  for (const one of copy.cases) tables(one, saved.cases[one.origin]);
  return copy;
}

// An origin only says whose comments an item keeps, so a missed match loses no value.
function match(items, saved, identity) {
  const known = saved.map(identity);
  let next = 0;
  items.forEach((item, index) => {
    const found = items.length === saved.length ? index : known.indexOf(identity(item), next);
    item.origin = found < 0 ? null : found;
    next = Math.max(next, found + 1);
  });
}

function keep() {
  try {
    if (isDirty()) localStorage.setItem(KEY, JSON.stringify(store.edits));
    else localStorage.removeItem(KEY);
  } catch {
    // Storage is full or forbidden; the page still asks before it is closed.
  }
}

/** Returns the edits that were left unsaved in this browser, if any. */
export function unsaved() {
  try {
    return JSON.parse(localStorage.getItem(KEY));
  } catch {
    return null;
  }
}
