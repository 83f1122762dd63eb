// The trace panel and the case switch. Without this script every number is still a plain link.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const { steps, expansions } = JSON.parse(byId("trace-data").textContent);
  const panel = byId("trace");
  const users = {};
  for (const [key, step] of Object.entries(steps)) {
    for (const used of step.uses ?? []) (users[used] ??= []).push(key);
  }
  const below = (key) => steps[key].uses ?? [];
  const above = (key) => users[key] ?? [];
  let opener = null;

  function element(tag, ...children) {
    const node = document.createElement(tag);
    node.append(...children.filter(Boolean));
    return node;
  }

  function equality(step, value) {
    const symbol = element("span");
    symbol.innerHTML = step.symbol ?? ""; // our own MathML, with its text escaped
    return step.symbol ? [symbol, ` = ${value}`] : [value];
  }

  // A branch is built when it is opened: shared operands would make the whole tree exponential.
  function tree(keys, next) {
    return element("ul", ...keys.map((key) => {
      const step = steps[key];
      const link = element("a", ...equality(step, step.value));
      link.href = `#${step.anchor}`;
      link.dataset.step = key;
      const about = [step.title, step.case, below(key).length ? "" : step.origin].filter(Boolean);
      const item = element("li", link, element("small", about.join("; ")));
      if (next(key).length) item.prepend(toggle(item, key, next));
      return item;
    }));
  }

  function toggle(item, key, next) {
    const button = byId("trace-toggle").content.firstElementChild.cloneNode();
    let branch = null;
    button.addEventListener("click", () => {
      const opening = button.getAttribute("aria-expanded") === "false";
      const line = next === below && steps[key].line && element("small", `= ${steps[key].line}`);
      branch ??= item.appendChild(element("div", line, tree(next(key), next)));
      branch.hidden = !opening;
      button.setAttribute("aria-expanded", opening);
    });
    return button;
  }

  function fill(id, keys, next) {
    byId(id).hidden = !keys.length;
    byId(id).lastElementChild.replaceChildren(tree(keys, next));
  }

  function show(key) {
    const step = steps[key];
    panel.hidden = !step;
    document.body.classList.toggle("tracing", Boolean(step));
    document.querySelector(".traced")?.classList.remove("traced");
    if (!step) return opener?.focus();
    byId("trace-title").textContent = step.title ?? "";
    byId("trace-facts").replaceChildren(
      element("p", ...equality(step, step.full ?? step.value)),
      element("p", step.line),
      element("small", [step.case, step.origin].filter(Boolean).join("; ")),
    );
    fill("trace-uses", below(key), below);
    byId("trace-expanded").hidden = !expansions[key];
    byId("trace-expanded").children[1].innerHTML = expansions[key] ?? ""; // ours too
    fill("trace-users", above(key), above);
    byId("trace-source").href = `#${step.anchor}`;
    let line = byId(step.anchor); // a line's further anchors are empty elements before it
    while (line?.matches("span:empty") && line.nextElementSibling) line = line.nextElementSibling;
    line?.classList.add("traced");
    line?.scrollIntoView({ block: "start" });
    panel.scrollTop = 0;
    byId("trace-title").focus({ preventScroll: true });
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-step]");
    if (!link || !steps[link.dataset.step] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (!panel.contains(link)) opener = link;
    history.pushState({ step: link.dataset.step }, "", link.getAttribute("href"));
    show(link.dataset.step);
  });
  byId("trace-source").addEventListener("click", (event) => {
    event.preventDefault();
    document.querySelector(".traced")?.scrollIntoView({ block: "start" });
  });
  addEventListener("popstate", (event) => {
    if (event.state?.step || !panel.hidden) show(event.state?.step);
  });
  byId("trace-back").addEventListener("click", () => history.back());
  byId("trace-close").addEventListener("click", () => show(null));
  addEventListener("keydown", (event) => event.key === "Escape" && !panel.hidden && show(null));

  const cellsOf = (line) => line.dataset.steps.split(" ").map((key) => steps[key].cell ?? {});

  // On an axis that the switch leaves out, a formula keeps the labels that the paper works.
  function isInCase(line, cell) {
    const printed = [...line.parentElement.querySelectorAll(":scope > [data-steps]:not([data-spare])")];
    const worked = printed.length ? printed.map((one) => cellsOf(one)[0]) : [{}];
    const fits = (own, paper) =>
      Object.entries(own).every(([axis, index]) => (cell[axis] ?? paper[axis] ?? index) === index);
    return cellsOf(line).some((own) => worked.some((paper) => fits(own, paper)));
  }

  function showCase(cell) {
    document.body.classList.toggle("switched", Boolean(cell));
    for (const line of document.querySelectorAll("[data-steps]")) {
      line.hidden = cell ? !isInCase(line, cell) : line.hasAttribute("data-spare");
    }
  }
  if (byId("case-bar")) {
    byId("case-bar").hidden = false;
    byId("case-switch").addEventListener("change", (event) => showCase(JSON.parse(event.target.value || "null")));
  }
})();
