// Builds the page from the site, and keeps it up to date.

import { cardOf } from "./cards.js";
import { byId, say } from "./dom.js";
import { follow, refuse } from "./link.js";
import { events, timers } from "./lists.js";
import { trackPlan } from "./plan.js";
import { trainControls } from "./trains.js";
import { transport } from "./transport.js";

const site = await (await fetch("site")).json();
const PLACES = { sim: "the simulator", micropython: "MicroPython for Unix", rp2040: "an emulated Pico" };
const { place, count } = site.box;
const where = `${count > 1 ? `${count} boxes` : "Firmware"} on ${PLACES[place] ?? place}`;

document.title = `${site.name} · crossbuck`;
document.body.dataset.mode = site.mode;
document.body.style.setProperty("--flash", `${60 / site.flashes_per_minute}s`);
say(byId("name"), site.name);

const plan = trackPlan(site);
const cards = site.cards.map((card) => cardOf(site, card));
byId("plan").append(plan.node);
byId("board").hidden = !site.plan.marks.length;
byId("cards").append(...cards.map((card) => card.node));
byId("cards").dataset.crossings = site.cards.filter((card) => card.crossing).length > 2 ? "many" : "few";
byId("refusal").lastElementChild.addEventListener("click", () => refuse(""));
document.addEventListener("keydown", (event) => event.key === "Escape" && refuse(""));
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.setProperty("--header", `${target.offsetHeight}px`);
}).observe(document.querySelector("header"));
const shows = [plan.show, ...cards.map((card) => card.show), trainControls(site), timers(site), events(), transport(site)];

function notice(state) {
  if (site.mode === "watching") {
    const halted = state.values["box.power"] === "off" ? "The box has halted. " : "";
    return `${halted}In service: the panel only watches.${state.full ? " Its recording is full." : ""}`;
  }
  return state.full ? "The recording is full. Save it, and start again." : "";
}

// On a long site the card that shows it may be far down the page.
function trouble({ values }) {
  if (values["box.power"] === "off" && site.mode !== "watching") return "The box is off";
  const alarms = site.cards.filter(({ crossing }) => crossing && values[crossing.alarm] === "on");
  const more = alarms.length > 1 ? ` and ${alarms.length - 1} more` : "";
  return alarms.length ? `Alarm at ${alarms[0].title}${more}` : "";
}

// A picture that has stopped must never pass for a crossing at rest.
function goStale(why) {
  document.body.dataset.stale = "";
  document.querySelector("main").inert = true;
  say(byId("banner"), `${why} What is shown is out of date.`);
}

let lost = "";
follow(
  (state) => {
    if (state.token !== site.token) return location.reload();
    if (state.lost) return goStale((lost = `The box is lost: ${state.lost}`));
    delete document.body.dataset.stale;
    Object.assign(document.querySelector("main"), { hidden: false, inert: false });
    say(byId("banner"), notice(state));
    say(byId("box"), where + (state.paused ? " · paused" : state.lagging ? " · too slow for this speed" : ""));
    say(byId("trouble"), trouble(state));
    for (const show of shows) show(state);
  },
  () => goStale(lost || "The panel has stopped."),
);
