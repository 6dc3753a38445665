// Draws the steps of a problem's path over a sheet.
import { withAttributes } from "./dom.js";

// An arrow's ends lie in the margin that each cell has on its left, clear of its text.
const INSET = 9;
const CORNER = 6;
const HEAD = 8;
const LONGEST_LABEL = 30;

function shape(tag, attributes) {
  return withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
}

// It runs in the margins and between the rows, so as to cross nobody's text. Within a row it passes `below` or above.
function arrow(from, to, below = false) {
  const down = Math.sign(Math.round(to.y - from.y));
  const across = Math.sign(Math.round(to.x - from.x));
  const leaves = down || (below ? 1 : -1);
  const enters = down || -leaves;
  const lane = to.y - enters * to.reach;
  const turn = across * Math.min(CORNER, Math.abs(to.x - from.x) / 2);
  const bends = `V${lane - leaves * CORNER}Q${from.x} ${lane} ${from.x + turn} ${lane}H${to.x - turn}Q${to.x} ${lane} ${to.x} ${lane + enters * CORNER}`;
  const base = to.y - enters * HEAD;
  const group = shape("g", { class: "arrow" });
  group.append(
    shape("path", { d: `M${from.x} ${from.y}${across ? bends : ""}V${base}` }),
    shape("polygon", { points: `${to.x},${to.y} ${to.x - HEAD / 2},${base} ${to.x + HEAD / 2},${base}` }),
  );
  return group;
}

// It is measured, and so must be in the page.
function addLabel(layer, text, at) {
  const node = shape("text", { x: at.x + 2, y: at.y + 4 });
  node.textContent = text.length > LONGEST_LABEL ? `…${[...text].slice(-LONGEST_LABEL).join("")}` : text;
  layer.append(node);
  node.before(shape("rect", { x: at.x - 6, y: at.y - 9, width: node.getComputedTextLength() + 16, height: 18, rx: 9 }));
}

export function arrowLayer() {
  return shape("svg", { class: "arrows", "aria-hidden": true });
}

// `cellAt` gives a place's element, if it has one here.
export function drawArrows(layer, steps, cellAt) {
  const origin = layer.getBoundingClientRect();
  const pointOf = (place) => {
    const box = cellAt(place)?.getBoundingClientRect();
    return box && { x: box.left - origin.left + INSET, y: box.top - origin.top + box.height / 2, reach: box.height / 2 };
  };
  const shapes = [];
  const labels = new Map();
  const enteredFromBelow = new Set(); // The way on from these is above, and so is not hidden.
  for (const { source, target } of steps) {
    const [from, to] = [pointOf(source), pointOf(target)];
    const end = from ? `from ${source}` : `to ${target}`;
    if (from && to) {
      const below = !enteredFromBelow.has(source) && source !== steps[0].source;
      if (to.y < from.y || (to.y === from.y && below)) enteredFromBelow.add(target);
      shapes.push(arrow(from, to, below));
    } else if ((from || to) && !labels.has(end)) {
      // The other end is not in this picture, so its name stands in the next row.
      const away = from ? { ...from, y: from.y + 1.5 * from.reach } : { ...to, y: to.y - 1.5 * to.reach };
      const others = from ? steps.filter((step) => step.source === source && !cellAt(step.target)).length - 1 : 0;
      shapes.push(arrow(from ?? away, to ?? away));
      labels.set(end, [(from ? target : source) + (others ? ` +${others}` : ""), away]);
    }
  }
  layer.replaceChildren(...shapes);
  for (const [text, at] of labels.values()) addLabel(layer, text, at);
}
