// The track plan: the marks that `crossbuck draw` makes, brought to life.

import { keyedList, put, say, svg, words } from "./dom.js";
import { flasher, gateArm, pivoted, signalHead, stopSign, trafficLight } from "./lamps.js";
import { order } from "./link.js";
import { trainKey, trainOn } from "./trains.js";

const RAILS = ["circuit", "island", "special", "detector", "cross-line"];

function drawn(s) {
  const colour = `var(--${s.colour ?? s.fill})`;
  let node;
  if (s.shape === "stroke") {
    node = svg("polyline", { points: s.points.join(" "), "stroke-width": s.width, "stroke-dasharray": s.dash || null });
  } else if (s.shape === "disc") {
    node = svg("circle", { class: "disc", cx: s.x, cy: s.y, r: s.radius });
  } else if (s.shape === "patch") {
    node = svg("rect", { x: s.x, y: s.y, width: s.width, height: s.height });
  } else {
    const font = { "font-size": s.size, "font-weight": s.bold ? "bold" : null, "text-anchor": s.anchor };
    node = svg("text", { x: s.x, y: s.y, ...font }, s.text);
  }
  node.style.setProperty(s.shape === "stroke" ? "stroke" : "fill", colour);
  return node;
}

const only = (shapes, shape) => shapes.filter((s) => s.shape === shape);
const labels = (shapes) => only(shapes, "label").map(drawn);
const target = (x, y, width, height) => svg("rect", { class: "target", x, y, width, height, rx: 5 });

// Each takes a mark's shapes, and gives its nodes and perhaps a function that shows a value.
const LIVE = {
  rails(shapes) {
    const rails = only(shapes, "stroke").filter((s) => s.colour !== "paper");
    const band = (name) => rails.map((s) => svg("polyline", { class: name, points: s.points.join(" ") }));
    const [[left, top], [right, bottom]] = rails[0].points;
    const area = left === right ? target(left - 10, top, 20, bottom - top) : target(left, top - 23, right - left, 46);
    return { nodes: [area, shapes.map(drawn), band("shunt"), band("shunt hatch")] };
  },
  gate(shapes, kind) {
    const [[x, y], [tip]] = shapes[0].points;
    const arm = gateArm(x, y, tip - x, 4, kind === "gate" ? -80 : 80, 26); // away from the tracks
    return { nodes: [arm.node, drawn(shapes.at(-1))], show: (_, state, signal) => arm.show(state.gates[signal]) };
  },
  flashers(shapes) {
    const lamps = only(shapes, "disc").flatMap((s, turn) => flasher(s.x, s.y + 1, 4.2, turn));
    return { nodes: [only(shapes, "stroke").map(drawn), lamps] };
  },
  autoflag([{ points }]) {
    const banner = [svg("path", { class: "line", d: "M0 0v7" }), svg("circle", { class: "white", cy: 12, r: 5.5 })];
    const { node } = pivoted(...points[2], "wigwag", banner, svg("circle", { class: "lens", cy: 12, r: 3 }));
    return { nodes: [svg("polyline", { class: "line", points: points.slice(0, 3).join(" ") }), node] };
  },
  "rail-signal"(shapes) {
    const [{ x, y }] = only(shapes, "disc");
    const head = signalHead(x, y, 7);
    return { nodes: [only(shapes, "stroke").map(drawn), head.node, labels(shapes)], show: head.show };
  },
  "traffic-light"(shapes) {
    const light = trafficLight(shapes[0].x + 13, shapes[0].y + 5, 8, 0, 6.3);
    return { nodes: [light.node, labels(shapes)], show: light.show };
  },
  indicator(shapes) {
    const [{ x, y }] = only(shapes, "disc");
    const head = signalHead(x, y, 6.3);
    return { nodes: [head.node, labels(shapes)], show: head.show };
  },
  "stop-sign": (shapes) => ({ nodes: [stopSign(shapes[0].x + 13, shapes[0].y + 5.5), drawn(shapes.at(-1))] }),
  loop(shapes) {
    const [x, y] = shapes[0].points[0];
    return { nodes: [target(x - 6, y - 8, 80, 16), shapes.map(drawn)] };
  },
  switch(shapes) {
    const [{ x, y }] = only(shapes, "disc");
    const letter = svg("text", { x, y: y + 3.2, "font-size": 9 });
    const points = svg("g", { class: "points" }, svg("circle", { cx: x, cy: y, r: 7 }), letter);
    const show = (value) => say(letter, { normal: "N", reverse: "R" }[value] ?? "?");
    return { nodes: [target(x - 17, y - 20, 34, 38), shapes.map(drawn), points], show };
  },
  lever(shapes) {
    const [x, y] = shapes[1].points[0];
    const handle = [svg("path", { class: "line", d: "M0 0v-10" }), svg("circle", { class: "knob", cy: -10, r: 3 })];
    const { arm, node } = pivoted(x, y, "arm", handle);
    const [label] = labels(shapes);
    const show = (value, _, signal) => {
      arm.style.transform = `rotate(${{ st: -42, rr: 42 }[value] ?? 0}deg)`;
      say(label, `${signal}: ${value}`);
    };
    return { nodes: [target(x - 14, y - 24, 110, 28), drawn(shapes[0]), node, label], show };
  },
};

function liveKind({ kind }) {
  if (RAILS.includes(kind)) return "rails";
  return { "exit-gate": "gate", "approach-lit": "rail-signal" }[kind] ?? kind;
}

function tapped(signal, { values }, state) {
  if (values.includes("occupied")) return state.held.includes(signal) ? "clear" : "occupied";
  const places = values.filter((value) => value !== "moving");
  return places[(places.indexOf(state.values[signal]) + 1) % places.length];
}

export function trackPlan(site) {
  const { width, height, marks } = site.plan;
  const node = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Track plan. The cards give the same in words." });
  const shows = [];
  let latest;
  for (const mark of marks) {
    const { signal, shapes } = mark;
    const live = signal !== null && LIVE[liveKind(mark)];
    if (!live) {
      node.append(svg("g", { class: mark.kind }, shapes.map(drawn)));
      continue;
    }
    const { nodes, show } = live(shapes, mark.kind);
    const title = svg("title");
    const group = svg("g", { class: liveKind(mark), "data-signal": signal }, title, ...nodes);
    if (site.mode !== "watching" && group.querySelector(".target")) {
      group.classList.add("workable");
      group.addEventListener("click", () => order({ do: "work", signal, value: tapped(signal, site.signals[signal], latest) }));
    }
    node.append(group);
    shows.push((state) => {
      put(group, "data-value", state.values[signal]);
      say(title, `${signal}: ${words(state.values[signal])}`);
      show?.(state.values[signal], state, signal);
    });
  }
  const showTrains = keyedList(node.appendChild(svg("g", { class: "trains" })), trainKey, trainOn(site));
  const show = (state) => {
    latest = state;
    for (const each of shows) each(state);
    showTrains(state.trains);
  };
  return { node, show };
}
