// The contents that stay in view, and the search. On a narrow screen they are in a drawer.
const MOST_FOUND = 40;
const headings = [...document.querySelectorAll("main section > :is(h2, h3)")].filter((one) => one.parentElement.id);

function openDrawer(isOpen) {
  byId("desk").classList.toggle("open", isOpen);
  byId("desk-toggle").ariaExpanded = isOpen;
}

function openSearch() {
  openDrawer(true);
  byId("search").focus();
  byId("search").select();
}

const outline = headings.map((heading) => {
  const link = make("a", { href: `#${heading.parentElement.id}` }, heading.textContent);
  byId("outline").append(make("li", { className: heading.localName }, link));
  return link;
});

function showSection() {
  const here = Math.max(headings.findLastIndex((heading) => heading.getBoundingClientRect().top < innerHeight / 3), 0);
  if (!outline[here] || outline[here].ariaCurrent) return;
  outline.forEach((link, index) => (link.ariaCurrent = index === here ? "location" : null));
  const list = byId("desk-lists");
  if (byId("found").hidden) list.scrollTop = outline[here].offsetTop - list.clientHeight / 2;
}

// σ_max, "σ max" and "σmax" are one symbol, and ё is е.
const folded = (text) => text.toLowerCase().replaceAll("ё", "е").replace(/(?<!\d)\.|[_^,()\s]/g, "");
const entries = data.lines.flatMap((line) => line.names.map((names) => ({ line, names, texts: [...names, line.number].map(folded) })));

// Those that have every word; a whole symbol, name or number comes first.
function search(query) {
  const words = query.split(/\s+/).map(folded).filter(Boolean);
  const rank = ({ names, texts }) => (names.includes(query) ? 0 : texts.includes(folded(query)) ? 1 : 2);
  const hasAll = ({ texts }) => words.every((word) => texts.some((text) => text.includes(word)));
  return entries.filter(hasAll).sort((a, b) => rank(a) - rank(b));
}

function foundItem({ line, names: [symbol, description, name] }) {
  const [, base, index = ""] = symbol.match(/^([^_]*)(?:_([^^()]*)$)?/);
  const sign = make("i", {}, ...(index ? [base, make("sub", {}, index)] : [symbol]));
  const number = line.number ? ` (${line.number})` : "";
  const link = make("a", { href: `#${line.host}` }, sign, ` ${description || (symbol ? "" : name)}${number}`);
  link.addEventListener("click", (event) => {
    event.preventDefault();
    goTo(line);
  });
  return make("li", {}, link);
}

function showFound() {
  const query = byId("search").value.trim();
  const found = query ? search(query) : [];
  const rest = found.length > MOST_FOUND ? say("more_found", { count: found.length - MOST_FOUND }) : "";
  byId("found").replaceChildren(...found.slice(0, MOST_FOUND).map(foundItem), make("li", {}, found.length ? rest : say("not_found")));
  byId("found").hidden = !query;
  byId("desk-lists").scrollTop = 0;
}

byId("search").addEventListener("input", showFound);
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("found").querySelector("a")?.click();
});
byId("desk-toggle").addEventListener("click", () => openDrawer(!byId("desk").classList.contains("open")));
byId("desk").addEventListener("click", (event) => event.target.closest("a, #marks-next") && openDrawer(false));
byId("desk").addEventListener("keydown", (event) => event.key === "Escape" && openDrawer(false));
addEventListener("scroll", showSection, { passive: true });
showSection();
