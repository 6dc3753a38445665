// Makes elements. A string only ever becomes a text node, so nobody's text can become markup.

export const byId = (id) => document.getElementById(id);

// `content` is a string or a node, or a list of them, in which what is false is left out.
export function element(tag, content = [], className = "") {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const part of [content].flat()) if (part) node.append(part);
  return node;
}

export function withAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export function button(content, onclick, className = "") {
  return Object.assign(element("button", content, className), { type: "button", onclick });
}

// `draw` gives the nodes that stand for one item's span. Spans count UTF-16 units, as strings do.
export function spliced(text, items, draw) {
  const nodes = [];
  let at = 0;
  for (const item of items) {
    const { start, end } = item.span;
    if (start < at) continue;
    nodes.push(text.slice(at, start), ...draw(item, text.slice(start, end)));
    at = end;
  }
  return [...nodes, text.slice(at)];
}

export function counted(count, one, several = `${one}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? one : several}`;
}
