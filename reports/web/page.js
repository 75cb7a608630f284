// Starting each viewer when it is first shown, and giving the keys to the one in use.

const KEYS = {
  ArrowLeft: "back",
  ArrowRight: "forward",
  PageUp: "earlier",
  PageDown: "later",
  Home: "first",
  End: "last",
  Escape: "leave",
};

const viewers = new Map();
let inUse = null;

async function dataOf(root) {
  const script = root.querySelector("script");
  if (script.dataset.encoding === "json") return JSON.parse(script.textContent);
  const bytes = Uint8Array.from(atob(script.textContent), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

async function start(root) {
  const viewer = new Viewer(root, await dataOf(root));
  for (const type of ["pointerdown", "focusin"]) root.addEventListener(type, () => (inUse = viewer));
  return viewer;
}

async function open(container) {
  const roots = [...container.querySelectorAll(".viewer")].filter((root) => !root.closest("details:not([open])"));
  for (const root of roots.filter((root) => !viewers.has(root))) viewers.set(root, start(root));
  inUse = (await viewers.get(roots[0])) ?? inUse;
}

function followAddress() {
  const step = /^#step=(\d+)$/.exec(location.hash);
  if (step) inUse?.goTo(Number(step[1]));
}

document.addEventListener("keydown", (event) => {
  if (event.target.matches("[type=search]")) return;
  if (!inUse || inUse.root.closest("details:not([open])") || event.altKey || event.ctrlKey || event.metaKey) return;
  if (Object.hasOwn(KEYS, event.key)) inUse[KEYS[event.key]]();
  else if (/^[1-9]$/.test(event.key)) inUse.chooseNumber(Number(event.key));
  else return;
  event.preventDefault();
});

document.getElementById("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = dark ? "light" : "dark";
});

for (const details of document.querySelectorAll("details")) details.addEventListener("toggle", () => open(details));
addEventListener("hashchange", followAddress);
await open(document);
followAddress();
