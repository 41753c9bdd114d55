// The page's requests. The page decides nothing: it shows what the panel last said.

import { byId, say } from "./dom.js";

const POLL_MS = 60;
const RETRY_MS = 1000;
let show = () => {};
let orders = Promise.resolve();
let answered = 0;

export function refuse(text) {
  byId("refusal").hidden = !text;
  say(byId("refusal").firstElementChild, text);
}

// One at a time, so that two quick presses arrive in order. It gives null if it was refused.
export function post(route, body) {
  orders = orders.then(async () => {
    try {
      const reply = await fetch(route, { method: "POST", headers: { "X-Crossbuck": "1" }, body });
      refuse(reply.ok ? "" : `Not done: ${await reply.text()}`);
      return reply.ok ? await reply.blob() : null;
    } catch {
      refuse("Not done: the panel does not answer.");
      return null;
    }
  });
  return orders;
}

export async function act(route, body) {
  const reply = await post(route, body);
  if (reply) {
    answered += 1;
    show(JSON.parse(await reply.text()));
  }
}

export const order = (fields) => act("order", JSON.stringify(fields));

export async function follow(onState, onSilence) {
  show = onState;
  for (;;) {
    const before = answered;
    const state = await fetch("state", { signal: AbortSignal.timeout(5000) })
      .then((reply) => reply.json())
      .catch(() => null);
    if (!state) onSilence();
    else if (answered === before) onState(state); // or it may be older than an order's answer
    await new Promise((resolve) => setTimeout(resolve, state ? POLL_MS : RETRY_MS));
  }
}
