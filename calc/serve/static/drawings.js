// The method's drawings, beside the inputs that they explain. A click enlarges one.
import { button, element, fill, part, say } from "./dom.js";

let drawings = [];
let areSamples = false;

export const hasDrawings = () => drawings.length > 0;

export function setDrawings(found, samples) {
  [drawings, areSamples] = [found, samples];
  placeDrawings();
}

export function placeDrawings() {
  for (const holder of document.querySelectorAll(".drawings")) {
    const { group, catalogue } = holder.dataset;
    fill(holder, drawings.filter((one) => (catalogue ? one.catalogue === catalogue : one.group === group)).map(figure));
  }
}

function figure({ uri, title }) {
  const caption = areSamples ? `${say("sample_drawing")} ${title}` : title;
  const parts = () => [element("img", { src: uri, alt: title }), element("figcaption", {}, caption)];
  const enlarge = () => {
    fill(part("enlarged").firstElementChild, parts());
    part("enlarged").showModal();
  };
  const [image, words] = parts();
  return element("figure", {}, button(image, enlarge, { title: say("enlarge") }), words);
}
