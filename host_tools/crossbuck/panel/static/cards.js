// The cards: every signal of the site in words, with a control for each input.

import { duration, html, put, say, words } from "./dom.js";
import { order } from "./link.js";
import { streetView } from "./street.js";

const LEVERS = "st gives way to the street, and rr to the railway";

const work = (signal, value) => order({ do: "work", signal, value });

function reading(signal, { values }) {
  const node = html("span", { class: "reading" });
  const show = ({ values: now }) => {
    say(node, words(now[signal]));
    put(node, "data-value", now[signal]);
    node.classList.toggle("active", now[signal] !== values[0]);
  };
  return { node, show };
}

// `choices` are [words, what pressing it does, whether it stands pressed].
function buttons(signal, choices) {
  const nodes = choices.map(([text, onclick]) => html("button", { onclick }, text));
  const node = html("span", { class: "choices", role: "group", "aria-label": signal }, nodes);
  return { node, show: (state) => nodes.forEach((each, n) => put(each, "aria-pressed", choices[n][2]?.(state))) };
}

function control(signal, { kind, values }) {
  if (kind === "reset button") {
    return buttons(signal, [["Reset alarm", () => order({ do: "press", signal })]]);
  }
  const isGate = kind.endsWith("gate position");
  const held = (state) => state.held.includes(signal);
  const choices = values.map((value) => [
    value,
    () => work(signal, value),
    (state) => state.values[signal] === value && (!isGate || held(state)),
  ]);
  if (isGate) choices.unshift(["free", () => order({ do: "free", signal }), (state) => !held(state)]);
  return buttons(signal, choices);
}

function circuit(signal, watching) {
  let held = false;
  const value = html("small");
  const acts = watching ? {} : { onclick: () => work(signal, held ? "clear" : "occupied") };
  const node = html(watching ? "span" : "button", { class: "circuit", "data-signal": signal, ...acts }, html("b", {}, signal), " ", value);
  const show = (state) => {
    held = state.held.includes(signal);
    say(value, held ? "shunted" : state.values[signal]);
    put(node, "data-value", state.values[signal]);
    put(node, "aria-pressed", watching ? null : held);
  };
  return { node, show };
}

function row(site, card, signal) {
  const about = site.signals[signal];
  const watching = site.mode === "watching";
  if (about.kind === "track circuit") return circuit(signal, watching);
  const { node, show } = (about.output || watching ? reading : control)(signal, about);
  const own = card.crossing && signal.startsWith(`${card.title}.`);
  const name = own ? words(signal.slice(card.title.length + 1)) : signal;
  const kind = ["key", "test handle", "push button", "vehicle loop", "sun relay"].includes(about.kind);
  const label = html("span", { class: "name", title: signal }, name, about.output && about.kind.endsWith("gate") && " sent", kind && html("small", {}, ` ${about.kind}`));
  return { node: html("div", { class: about.output || watching ? "row output" : "row", "data-signal": signal }, label, node), show };
}

function summary({ title, crossing }) {
  const node = html("span", { class: "summary" });
  const show = ({ values, warned_ms }) => {
    const warning = values[crossing.warning] === "on";
    const time = warned_ms[title] === null ? "" : ` ${duration(warned_ms[title])}`;
    const alarm = values[crossing.alarm] === "on";
    say(node, `${alarm ? "ALARM · " : ""}${warning ? `Warning${time}` : "Open"}`);
    put(node, "data-state", alarm ? "alarm" : warning ? "warning" : "open");
  };
  return { node, show };
}

export function cardOf(site, card) {
  const parts = [];
  const add = (part) => (parts.push(part), part.node);
  const rows = (signals) => signals.map((signal) => add(row(site, card, signal)));
  const pairs = (nodes) => nodes.flatMap((node, n) => (n % 2 ? [] : html("div", { class: "lever" }, node, nodes[n + 1])));
  const isOutput = (signal) => card.crossing && site.signals[signal].output;
  const circuits = site.signals[card.signals[0]].kind === "track circuit";
  const worked = rows(card.signals.filter((signal) => !isOutput(signal)));
  const node = html(
    "section",
    { class: `card ${card.crossing ? "crossing" : circuits ? "circuits" : "plain"}`, "aria-label": card.title },
    html("h2", {}, html("span", {}, card.title), card.crossing && add(summary(card)), card.paired && html("small", {}, LEVERS)),
    card.crossing && html("div", { class: "seen" }, add(streetView(card.crossing)), html("div", { class: "outputs" }, rows(card.signals.filter(isOutput)))),
    html(
      "div",
      { class: "worked" },
      html("div", { class: "rows" }, card.paired ? pairs(worked) : worked),
      card.faults.length > 0 &&
        html("details", {}, html("summary", {}, site.mode === "watching" ? "Contacts" : "Stage a fault"), rows(card.faults)),
    ),
  );
  node.dataset.size = card.signals.length > 8 ? "large" : "small";
  return { node, show: (state) => parts.forEach((part) => part.show(state)) };
}
