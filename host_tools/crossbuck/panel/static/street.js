// A crossing as a driver sees it.

import { put, svg } from "./dom.js";
import { flasher, gateArm, pivoted, stopSign, trafficLight } from "./lamps.js";

const path = (name, d, more) => svg("path", { class: name, d, ...more });

function scenery() {
  return [
    svg("rect", { class: "ground", y: 84, width: 300, height: 46 }),
    path("tarmac", "M128 84h44l78 46H50z"),
    path("lane", "M150 85v4m0 16v7m0 5v11"),
    path("rail", "M0 94h300M0 99h300"),
  ];
}

function train() {
  const car = (x) => [
    svg("rect", { x, y: 57, width: 92, height: 32, rx: 3 }),
    path("door", `M${x + 36} 61h20v25h-20z`),
    ...[11, 23, 69, 81].map((at) => svg("circle", { cx: x + at, cy: 92, r: 4.5 })),
  ];
  return svg("g", { class: "cars" }, [8, 104, 200].flatMap(car), path("door", "M0 85h300"));
}

function crossbuck(x) {
  const board = (angle) => svg("rect", { class: "board", x: x - 24, y: 30, width: 48, height: 8, rx: 1, transform: `rotate(${angle} ${x} 34)` });
  return [path("mast", `M${x} 120V16`), board(32), board(-32)];
}

export function streetView(crossing) {
  const node = svg("svg", { class: "view", viewBox: "0 0 300 130", "aria-hidden": "true" }, scenery());
  const shows = [];
  const add = (signal, ...nodes) => {
    const group = node.appendChild(svg("g", {}, ...nodes));
    shows.push((state) => put(group, "data-value", state.values[signal]));
  };
  const gate = (signal, x, y, reach) => {
    const arm = gateArm(x, y, reach, 5, reach > 0 ? -86 : 86);
    node.append(path("mast", `M${x} ${y}v17`), arm.node, svg("circle", { class: "hub", cx: x, cy: y, r: 5.5 }));
    shows.push((state) => arm.show(state.gates[signal]));
  };

  const cars = node.appendChild(train());
  shows.push((state) => put(cars, "display", crossing.islands.some((name) => state.values[name] === "occupied") ? null : "none"));

  const heads = crossing.traffic_lights.slice(0, 4);
  if (heads.length) node.append(path("wire", "M0 3Q150 13 300 3"));
  heads.forEach((signal, n) => {
    const light = trafficLight(150 + 26 * (n - (heads.length - 1) / 2), 29, 0, 13, 8);
    node.append(light.node);
    shows.push((state) => light.show(state.values[signal]));
  });

  // Traffic keeps to the right, so that is where its gate and its lamps stand.
  node.append(...crossbuck(264));
  if (crossing.autoflag) {
    const banner = [path("line", "M0 0v18"), svg("circle", { class: "white", cy: 30, r: 13 }), svg("circle", { class: "lens", cy: 30, r: 6 })];
    add(crossing.autoflag, path("mast", "M28 120V20h40"), pivoted(66, 20, "wigwag", banner).node);
  }
  if (crossing.lights) {
    const backs = [249, 279].map((cx) => svg("circle", { class: "case", cx, cy: 66, r: 12.5 }));
    add(crossing.lights, path("mast", "M249 66h30"), backs, flasher(249, 66, 8, 0), flasher(279, 66, 8, 1));
    add(crossing.bell, path("hub", "M257 16a7 8 0 0 1 14 0z"), path("sound", "M252 6q-4 5 0 10m-5-13q-6 8 0 16M276 6q4 5 0 10m5-13q6 8 0 16"));
  }
  if (crossing.stop_sign) {
    add(crossing.stop_sign, svg("g", { transform: "translate(264 94) scale(1.6)" }, stopSign(0, 0)));
  }
  if (crossing.gates.length) gate(crossing.gates[0], 226, 103, crossing.gates.length > 1 || crossing.exit_gate_position ? -75 : -96);
  const far = crossing.exit_gate_position ?? crossing.gates[1];
  if (far) gate(far, 74, 103, 75);
  return { node, show: (state) => shows.forEach((show) => show(state)) };
}
