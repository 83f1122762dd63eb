// The left half of the page: draws the open tab, and shows each error at its box.
import { drawScopes, showScope } from "./cases.js";
import { boxNamed, element, fill, part, say } from "./dom.js";
import { placeDrawings } from "./drawings.js";
import { inputsForm, inputsLayout, refold, showValuesInForce } from "./fields.js";
import { cataloguesForm, originsForm, titleForm } from "./sheets.js";
import { store } from "./store.js";
import { tabs } from "./tabs.js";

const FORMS = { inputs: inputsForm, catalogues: cataloguesForm, origins: originsForm, title: titleForm };
let tab = "inputs";
let layout = "";
let awaited = null; // the error to go to, once its case has been drawn

const showTab = tabs(part("editor-tabs"), (name) => {
  tab = name;
  refold();
  part("editor").replaceChildren();
  drawEditor(true);
});

/** The form is rebuilt only when its fields change, so that typing isn't interrupted. */
export function drawEditor(anew, keepsTyping = !anew) {
  if (!store.view) return;
  const { id, value, selectionStart, selectionEnd } = document.activeElement;
  const now = tab === "inputs" ? inputsLayout() : JSON.stringify(store.view.catalogues.map((one) => one.columns));
  part("scopes").hidden = tab !== "inputs";
  drawScopes();
  if (anew || now !== layout) rebuild();
  layout = now;
  if (tab === "inputs") showValuesInForce();
  showErrors();
  const focused = id && (boxNamed(id) ?? document.getElementById(id));
  if (!focused || focused === document.activeElement) return;
  focused.focus({ preventScroll: true });
  if (keepsTyping && focused.tagName === "INPUT") {
    focused.value = value;
    focused.setSelectionRange(selectionStart, selectionEnd);
  }
}

function rebuild() {
  const editor = part("editor");
  const open = new Map([...editor.querySelectorAll("details")].map((fold) => [fold.dataset.fold, fold.open]));
  const sideways = new Map([...editor.querySelectorAll(".table")].map((table) => [table.dataset.box, table.querySelector(".scroll")?.scrollLeft]));
  const { scrollTop } = editor;
  fill(editor, FORMS[tab]());
  for (const fold of editor.querySelectorAll("details")) fold.open = open.get(fold.dataset.fold) ?? fold.open;
  placeDrawings();
  for (const [name, left] of sideways) boxNamed(name)?.querySelector(".scroll")?.scrollTo(left, 0);
  editor.scrollTop = scrollTop;
}

// An error in a row that has no such cell goes to its table; a common one shows in a case's form too.
function boxOf({ box, case: index }) {
  const names = [box, box.replace(/(rows-[^-]+)-.*/, "$1")];
  const inScope = index === null && store.scope !== null ? names.map((name) => `${store.scope}-${name}`) : [];
  return [...names, ...inScope].map(boxNamed).find(Boolean);
}

function showErrors() {
  for (const slot of part("editor").querySelectorAll(".errors")) slot.replaceChildren();
  for (const box of part("editor").querySelectorAll("[aria-invalid]")) box.removeAttribute("aria-invalid");
  for (const box of part("editor").querySelectorAll(".missing")) box.classList.remove("missing");
  for (const error of store.view.errors) {
    const box = boxOf(error);
    if (!box) continue;
    if (error.missing) box.classList.add("missing");
    else box.ariaInvalid = "true";
    if (error.missing && box.closest(".field") && !error.others) continue;
    const number = box.closest(".grid") && box.ariaLabel.match(/, (\d+):/)[1];
    const words = error.missing && !error.others ? say("fill_in") : error.text;
    const text = number ? say("in_row", { number, text: words }) : words;
    box.closest(".field, .table").querySelector(".errors").append(element("div", { id: `error-${error.box}`, className: error.missing ? "wanted" : "error" }, text));
    box.setAttribute("aria-describedby", `error-${error.box}`);
  }
}

function tabOf({ box }) {
  if (/^(title|setting)-/.test(box)) return "title";
  if (box.startsWith("origin-")) return "origins";
  return store.view.catalogues.some(({ name }) => `${box}-`.startsWith(`rows-${name}-`)) ? "catalogues" : "inputs";
}

/** Opens the tab and the case of an error, and focuses its box. */
export function goTo(error) {
  if (tab !== tabOf(error)) showTab(tabOf(error));
  if (error.case !== store.scope) {
    awaited = error;
    showScope(error.case);
  }
  focusBox(error);
}

export function goToAwaited() {
  if (awaited) focusBox(awaited);
  awaited = null;
}

function focusBox(error) {
  const box = boxOf(error);
  if (!box) return;
  box.closest("details")?.setAttribute("open", "");
  (box.querySelector("td:nth-child(3) [data-box]") ?? box).focus({ preventScroll: true });
  box.scrollIntoView({ block: "center" });
}
