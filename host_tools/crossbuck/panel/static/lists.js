// The timers that are running, and the recent events.

import { byId, clock, duration, html, keyedList, say, words } from "./dom.js";

function timerRow({ relay, owner, purpose, delay_ms }) {
  const left = html("span", { class: "left" });
  const bar = html("progress", { max: delay_ms, "aria-hidden": "true" });
  const name = html("span", {}, html("b", {}, owner), ` ${purpose}`);
  const show = ({ left_ms }) => {
    say(left, duration(left_ms));
    bar.value = left_ms;
  };
  return { node: html("li", { title: relay }, name, left, bar), show };
}

export function timers(site) {
  const showList = keyedList(byId("timer-list"), (timer) => timer.relay, timerRow);
  return (state) => {
    showList(state.timers);
    let note = state.timers.length ? "" : "None is running.";
    if (site.mode === "watching") note = `${note} Timers are estimated from the inputs seen so far.`;
    if (state.out_of_step) note = "Not known: the box remembers something that the panel did not see.";
    say(byId("timer-note"), note);
  };
}

function eventRow({ time_ms, kind, subject, value, remark }) {
  const what = html("span", {}, subject, value && html("b", {}, ` ${words(value)}`), remark && html("small", {}, ` ${remark}`));
  return { node: html("li", { class: kind }, html("time", {}, clock(time_ms)), what) };
}

export function events() {
  const showList = keyedList(byId("event-list"), (event) => event.number, eventRow);
  return (state) => {
    showList([...state.events].reverse());
    byId("no-events").hidden = state.events.length > 0;
  };
}
