// Trains: sending them, driving them, and drawing them on the plan.

import { byId, duration, html, keyedList, put, say, svg } from "./dom.js";
import { order } from "./link.js";

const OPPOSITE = { west: "east", east: "west", south: "north", north: "south" };

export function trainOn(site) {
  return ({ number, way, side }) => {
    const legs = site.ways[way].legs[side];
    const [casing, body] = [svg("path", { class: "casing" }), svg("path", { class: "body" })];
    const nose = svg("path", { class: "nose" });
    const name = svg("text", { y: 3.6, "font-size": 10 }, String(number));
    const front = svg("g", {}, nose, name);
    const show = (train) => {
      const [tail, head] = [train.head_m - train.length_m, train.head_m];
      const parts = legs.filter(([start, end]) => end > start && start <= head && end >= tail).map(([start, end, a, b]) => {
        const at = (m) => a.map((v, axis) => v + ((b[axis] - v) * (m - start)) / (end - start));
        return { from: at(Math.max(start, tail)), to: at(Math.min(end, head)), angle: Math.atan2(b[1] - a[1], b[0] - a[0]) };
      });
      for (const path of [casing, body]) put(path, "d", parts.map((part) => `M${part.from}L${part.to}`).join(""));
      put(front, "display", parts.length ? null : "none");
      if (!parts.length) return;
      const lead = train.forward ? parts.at(-1) : parts[0];
      put(front, "transform", `translate(${train.forward ? lead.to : lead.from})`);
      put(nose, "d", train.stopped ? "M-8-8H8V8H-8z" : "M-8-8H4L12 0L4 8H-8z");
      put(nose, "transform", `rotate(${(lead.angle * 180) / Math.PI + (train.forward ? 0 : 180)})`);
    };
    return { node: svg("g", { class: "train" }, casing, body, front), show };
  };
}

function sendingForm(site) {
  const choice = byId("way");
  choice.append(...site.ways.map((way) => html("option", {}, way.name)));
  byId("length").value = site.train_length;
  const offer = () => {
    const way = choice.selectedIndex;
    const send = (side) => order({ do: "send", way, side, length: byId("length").value, speed: byId("speed").value });
    const sides = Object.keys(OPPOSITE).filter((side) => side in site.ways[way].legs);
    const button = (side) => {
      const usual = side === Object.keys(site.ways[way].legs)[0];
      return html("button", { class: usual ? "primary" : null, onclick: () => send(side) }, `Send from ${side}`);
    };
    byId("send").replaceChildren(...sides.map(button));
    // A speed that the user has typed is kept.
    if (byId("speed").value === byId("speed").defaultValue) byId("speed").value = site.ways[way].speed;
    byId("speed").defaultValue = site.ways[way].speed;
  };
  choice.addEventListener("change", offer);
  offer();
}

function cab(site, { number, way, side }) {
  let latest;
  const drive = (what, more) => order({ do: what, train: number, ...more });
  const doing = html("span", { class: "faint" });
  const stop = html("button", { onclick: () => drive(latest.stopped ? "go" : "stop") });
  const speed = html("input", { "aria-label": "Speed", autocapitalize: "off", onchange: () => drive("speed", { speed: speed.value }) });
  const buttons = [
    html("button", { onclick: () => drive("reverse") }, "Reverse"),
    html("button", { onclick: () => drive("remove") }, "Remove"),
  ];
  const node = html(
    "li",
    {},
    html("p", {}, html("b", { class: "number" }, String(number)), html("span", {}, `${site.ways[way].name} `, doing)),
    html("div", { class: "cab", role: "group", "aria-label": `Train ${number}` }, stop, buttons, speed),
  );
  const show = (train) => {
    latest = train;
    const bound = `${train.forward ? OPPOSITE[side] : side}bound`;
    if (train.stopped) say(doing, `stopped, ${bound}`);
    else say(doing, train.lining_ms ? `starts in ${duration(train.lining_ms)}` : bound);
    say(stop, train.stopped ? "Go" : "Stop");
    if (document.activeElement !== speed) speed.value = train.speed;
  };
  return { node, show };
}

export const trainKey = (train) => `${train.number} ${train.way} ${train.side}`;

export function trainControls(site) {
  byId("trains").hidden = !site.ways.length;
  if (site.ways.length) sendingForm(site);
  const list = byId("running");
  const showCabs = keyedList(list, trainKey, (train) => cab(site, train));
  return (state) => {
    const hadFocus = list.contains(document.activeElement);
    showCabs(state.trains);
    if (hadFocus && !list.contains(document.activeElement)) byId("way").focus({ preventScroll: true });
  };
}
