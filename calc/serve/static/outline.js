// Draws a table of segments (x1, y1, x2, y2, perhaps t) or of points (x, y) while it is typed.
import { shown } from "./boxes.js";
import { element, say } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";

function shape(tag, attributes, ...children) {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** Returns the sketch, or nothing if the columns aren't coordinates in one unit. */
export function outline(columns, records) {
  const byName = new Map(columns.map((column) => [column.name.replace("_", ""), column]));
  const names = [["x1", "y1", "x2", "y2"], ["x", "y"]].find((set) => set.every((name) => byName.has(name)));
  if (!names || new Set(names.map((name) => byName.get(name).unitText)).size > 1) return null;
  const number = (record, name) => {
    const column = byName.get(name);
    const text = column?.unitText === byName.get(names[0]).unitText && shown(column, record.cells[column.name] ?? "");
    return text ? Number(text.replace(",", ".").replace(/[−–]/, "-")) : NaN;
  };
  const rows = records
    .map((record, index) => ({ label: index + 1, ends: names.map((name) => number(record, name)), width: number(record, "t") }))
    .filter((one) => one.ends.every(Number.isFinite));
  const closed = (one, index) => ({ ...one, ends: [...one.ends, ...rows[(index + 1) % rows.length].ends] });
  const caption = element("figcaption", {}, say(rows.length < records.length ? "outline_partial" : "outline"));
  return element("figure", { className: "outline" }, rows.length && sketch(names.length === 2 ? rows.map(closed) : rows, names.length === 2), caption);
}

function sketch(segments, marksStart) {
  const along = (axis) => segments.flatMap(({ ends }) => [ends[axis], ends[axis + 2]]);
  const [left, right, bottom, top] = [0, 1].flatMap((axis) => [Math.min(...along(axis)), Math.max(...along(axis))]);
  const scale = Math.min(200 / (right - left || 1e-9), 130 / (top - bottom || 1e-9));
  const at = (x, y) => [120 + (x - (left + right) / 2) * scale, 85 - (y - (bottom + top) / 2) * scale];
  const parts = segments.flatMap(({ label, ends, width }) => {
    const [[x1, y1], [x2, y2]] = [at(ends[0], ends[1]), at(ends[2], ends[3])];
    const [x, y] = marksStart ? [x1, y1] : [(x1 + x2) / 2, (y1 + y2) / 2];
    return [
      shape("line", { x1, y1, x2, y2, "stroke-width": Math.min(30, Math.max(1.5, width * scale || 0)) }),
      shape("circle", { cx: x2, cy: y2, r: 2 }),
      shape("text", { x: x + 6, y: y - 6 }, String(label)),
    ];
  });
  return shape("svg", { viewBox: "0 0 240 170", role: "img", "aria-label": say("outline") }, ...parts);
}
