// The clock, and recordings: playing one, and saving what has been done.

import { byId, clock, html, say } from "./dom.js";
import { act, order, post, refuse } from "./link.js";

const RATES = [0.01, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000, 10000, 100000];

async function save(site) {
  const recording = await post("save", "");
  if (!recording) return;
  const href = URL.createObjectURL(recording);
  html("a", { href, download: `${site.file}-panel.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

export function transport(site) {
  let latest = {};
  const on = (id, event, listener) => byId(id).addEventListener(event, listener);
  const pace = (fields) => order({ do: "pace", ...fields });
  const mayDiscard = () => !latest.unsaved || confirm("What you have done is not saved. Start again without it?");

  on("pause", "click", () => pace({ paused: !latest.paused }));
  on("slower", "click", () => pace({ rate: RATES.findLast((rate) => rate < latest.rate) }));
  on("faster", "click", () => pace({ rate: RATES.find((rate) => rate > latest.rate) }));
  on("rate", "change", () => pace({ rate: Number(byId("rate").value.replace(",", ".")) || 0 }));
  on("skip", "change", () => pace({ skip: byId("skip").checked }));
  on("restart", "click", () => mayDiscard() && order({ do: "restart" }));
  on("eject", "click", () => order({ do: "eject" }));
  on("save", "click", () => save(site));
  on("open", "click", () => byId("file").click());
  on("file", "change", () => {
    const [file] = byId("file").files;
    byId("file").value = "";
    if (file?.size > site.most_upload_bytes) {
      refuse(`${file.name}: the panel plays ${site.most_upload_bytes / 1e6} MB at most. Split it, or use crossbuck replay.`);
    } else if (file && mayDiscard()) {
      act(`upload?name=${encodeURIComponent(file.name)}`, file);
    }
  });
  for (const name of site.recordings) {
    const onclick = () => mayDiscard() && act(`play?name=${encodeURIComponent(name)}`, "");
    byId("open").before(html("button", { onclick }, `Play ${name}`));
  }
  document.addEventListener("keydown", (event) => {
    const id = { p: "pause", P: "pause", "-": "slower", "+": "faster", "=": "faster" }[event.key];
    const typing = event.target.matches("input:not([type=checkbox]), select");
    if (id && site.mode === "stepped" && !typing && !event.ctrlKey && !event.metaKey && !event.altKey) byId(id).click();
  });

  return (state) => {
    if (state.skip !== latest.skip) byId("skip").checked = state.skip;
    if (document.activeElement !== byId("rate") || state.rate !== latest.rate) byId("rate").value = state.rate;
    latest = state;
    say(byId("clock"), clock(state.now_ms));
    say(byId("pause"), state.paused ? "Resume" : "Pause");
    byId("pause").classList.toggle("primary", Boolean(state.paused));
    byId("playing").hidden = !state.playing;
    if (state.playing) {
      say(byId("playing-name"), `${state.playing.name}, to ${clock(state.playing.end_ms)}`);
      byId("progress").value = state.now_ms / (state.playing.end_ms || 1);
    }
  };
}
