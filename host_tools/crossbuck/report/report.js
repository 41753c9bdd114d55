// Turns the leaves of a long list. pager.py says how they are packed.
"use strict";

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const text = await new Response(stream).text();
  const templates = Array.from(text.matchAll(/\x02([^\x1e]*)/g), (found) => found[1]);
  const leaves = text.split("\f");
  const fill = (record) => {
    const figures = record.split("\0");
    let next = 1;
    return templates[figures[0]].replace(/\0/g, () => figures[next++]);
  };
  return (number) =>
    leaves[number].split("\x1e").filter((record) => record[0] !== "\x02").map(fill).join("");
}

const finders = new Map();

for (const pager of document.querySelectorAll(".pager")) {
  const [select, leaf, packed] = ["select", ".leaf", "script"].map((s) => pager.querySelector(s));
  const buttons = pager.querySelectorAll("button");
  let first, unpacked;
  const exists = (number) => number >= 0 && number < select.length;
  const stepped = (button) => select.selectedIndex + Number(button.dataset.step);
  const enable = () => buttons.forEach((button) => (button.disabled = !exists(stepped(button))));

  const turnTo = async (number) => {
    if (!exists(number)) return;
    select.selectedIndex = number;
    enable();
    first ??= leaf.innerHTML;
    try {
      const htmlOf = await (unpacked ??= unpack(packed.textContent));
      leaf.innerHTML = select.selectedIndex ? htmlOf(select.selectedIndex - 1) : first;
    } catch {
      leaf.innerHTML = select.selectedIndex ? "<p>This browser is too old to show these.</p>" : first;
    }
  };

  enable();
  select.addEventListener("change", () => turnTo(select.selectedIndex));
  buttons.forEach((button) => button.addEventListener("click", () => turnTo(stepped(button))));
  finders.set(pager.dataset.name, (place) => turnTo(Math.floor((place - 1) / pager.dataset.size)));
}

// A link may lead to a leaf that is not showing.
async function follow(id) {
  const [name, place] = id.split("-");
  if (document.getElementById(id) || !finders.has(name)) return;
  await finders.get(name)(Number(place));
  const found = document.getElementById(id);
  found?.classList.add("found");
  found?.scrollIntoView();
}

addEventListener("hashchange", () => follow(location.hash.slice(1)));
addEventListener("click", (event) => {
  if (location.hash && event.target.closest("a")?.hash === location.hash) follow(location.hash.slice(1));
});
follow(location.hash.slice(1));
