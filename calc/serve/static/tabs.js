// A row of tabs, which the arrow keys move along.

/** Wires the buttons of a tab list, and returns a function that shows a tab by its name. */
export function tabs(list, shown) {
  const buttons = [...list.querySelectorAll("[role=tab]")];
  const show = (name) => {
    for (const one of buttons) Object.assign(one, { ariaSelected: one.dataset.tab === name, tabIndex: one.dataset.tab === name ? 0 : -1 });
    shown(name);
  };
  buttons.forEach((one, index) => {
    one.addEventListener("click", () => show(one.dataset.tab));
    one.addEventListener("keydown", (event) => {
      const next = buttons[index + { ArrowLeft: -1, ArrowRight: 1 }[event.key]];
      next?.focus();
      next?.click();
    });
  });
  return show;
}
