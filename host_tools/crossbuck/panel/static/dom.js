// Builds elements. Strings become text nodes and nothing else, so a name can never be markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else put(node, name, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const byId = (id) => document.getElementById(id);

// These two leave alone what has not changed, or the browser would lay it out again.
export function put(node, name, value) {
  if (value === null || value === undefined) node.removeAttribute(name);
  else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
}

export function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Keeps one row for each item. A row is made once, so that it keeps the keyboard's focus.
export function keyedList(parent, keyOf, make) {
  const rows = new Map();
  return (items) => {
    const keys = new Set(items.map(keyOf));
    for (const [key, row] of rows) {
      if (!keys.has(key)) {
        row.node.remove();
        rows.delete(key);
      }
    }
    let place = parent.firstChild;
    for (const item of items) {
      if (!rows.has(keyOf(item))) rows.set(keyOf(item), make(item));
      const row = rows.get(keyOf(item));
      if (row.node === place) place = place.nextSibling;
      else parent.insertBefore(row.node, place);
      row.show?.(item);
    }
  };
}

export const words = (value) => value.replaceAll("_", " ");

const two = (number) => String(Math.floor(number)).padStart(2, "0");

export function clock(ms) {
  const s = ms / 1000;
  const days = s >= 86400 ? `${Math.floor(s / 86400)}d ` : "";
  return `${days}${two((s / 3600) % 24)}:${two((s / 60) % 60)}:${two(s % 60)}.${Math.floor(ms / 100) % 10}`;
}

export function duration(ms) {
  const s = ms / 1000;
  if (s < 100) return `${s.toFixed(1)} s`;
  if (s < 3600) return `${Math.floor(s / 60)} min ${two(s % 60)} s`;
  return `${Math.floor(s / 3600)} h ${two((s / 60) % 60)} min`;
}
