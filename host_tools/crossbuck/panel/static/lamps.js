// Lamps that the plan and the street's view share. Each has a shape or a letter as well as a colour.

import { put, say, svg } from "./dom.js";

const LETTERS = { red: "R", yellow: "Y", green: "G", flashing_yellow: "F" };

export function signalHead(x, y, r) {
  const letter = svg("text", { x, y: y + r * 0.46, "font-size": r * 1.3 });
  const node = svg("g", { class: "head" }, svg("circle", { cx: x, cy: y, r }), letter);
  const show = (aspect) => {
    put(node, "data-aspect", aspect);
    say(letter, LETTERS[aspect] ?? (aspect === "unknown" ? "?" : ""));
  };
  return { node, show };
}

// Its lit lamp is larger than the others. `dx` and `dy` are the step from red towards green.
export function trafficLight(x, y, dx, dy, r) {
  const [wide, high] = [dx + r, dy + r];
  const back = svg("rect", { class: "case", x: x - wide, y: y - high, width: 2 * wide, height: 2 * high, rx: r });
  const dark = [-1, 0, 1].map((n) => svg("circle", { class: "unlit", cx: x + n * dx, cy: y + n * dy, r: r * 0.5 }));
  const lit = signalHead(x, y, r);
  const show = (aspect) => {
    const place = { red: -1, green: 1 }[aspect] ?? 0;
    put(lit.node, "transform", `translate(${place * dx} ${place * dy})`);
    lit.show(aspect);
  };
  return { node: svg("g", {}, back, dark, lit.node), show };
}

// `turn` is 0 or 1: the two lamps of a pair burn in turn.
export function flasher(x, y, r, turn) {
  const rays = [0, 45, 90, 135, 180, 225, 270, 315].map((angle) =>
    svg("path", { d: `M${x + r * 1.3} ${y}h${r * 0.55}`, transform: `rotate(${angle} ${x} ${y})`, "stroke-width": r / 4 }),
  );
  const lit = svg("g", { class: `flash turn${turn}` }, svg("circle", { cx: x, cy: y, r }), rays);
  return [svg("circle", { class: "lens", cx: x, cy: y, r }), lit];
}

export function pivoted(x, y, name, ...children) {
  const arm = svg("g", { class: name }, ...children);
  return { arm, node: svg("g", { transform: `translate(${x} ${y})` }, arm) };
}

// An arm that lies along `reach` when it is down. Raised, it is drawn no longer than `room`.
export function gateArm(x, y, reach, width, rise, room = Infinity) {
  const bar = (name, w, dash) =>
    svg("path", { class: name, d: `M0 0h${reach}`, "stroke-width": w, "stroke-dasharray": dash });
  const { arm, node } = pivoted(x, y, "arm", bar("white", width), bar("stripes", width, width * 1.5));
  const show = (depth) => {
    const angle = (1 - depth) * rise;
    const scale = Math.min(1, room / Math.abs(reach * Math.sin((angle * Math.PI) / 180)));
    arm.style.transform = `rotate(${angle}deg) scaleX(${scale})`;
  };
  return { node, show };
}

export function stopSign(x, y) {
  const word = svg("text", { x, y: y + 3, "font-size": 8 }, "STOP");
  return svg("g", { class: "stop" }, svg("rect", { x: x - 14, y: y - 6, width: 28, height: 12, rx: 2 }), word);
}
