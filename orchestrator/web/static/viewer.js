// The page viewer: zooming and dragging the scan, and tying each word of the text to its place.

import { onKeys } from "./site.js";

const STEP = 1.4;
const MOST_ZOOM = 12;

const scan = document.querySelector(".scan");
const sheet = scan.querySelector(".sheet");
const frame = sheet.querySelector("svg").viewBox.baseVal;
const pointer = document.getElementById("pointer");
const text = document.querySelector(".text");
const matches = [...text.querySelectorAll("mark")];
const boxes = new Map(
  [...text.querySelectorAll("[data-box]")].map((word) => [word, word.dataset.box.split(" ").map(Number)]),
);

let zoom = 1; // at which the sheet is as wide as its pane
let pointed = null;
let match = -1;

/** The zoom that shows the whole sheet. */
function fitting() {
  const room = parseFloat(getComputedStyle(scan).maxHeight) || scan.clientHeight;
  return Math.min(1, (room / scan.clientWidth) * (frame.width / frame.height));
}

/** Zoom, keeping still the spot under the mouse or else the middle of the pane. */
function zoomTo(wanted, mouse) {
  const pane = scan.getBoundingClientRect();
  const x = mouse?.clientX ?? pane.left + pane.width / 2;
  const y = mouse?.clientY ?? pane.top + pane.height / 2;
  const before = sheet.getBoundingClientRect();
  zoom = Math.min(Math.max(wanted, fitting()), MOST_ZOOM);
  sheet.style.setProperty("--zoom", zoom);
  const after = sheet.getBoundingClientRect();
  scan.scrollBy(
    after.left + ((x - before.left) / before.width) * after.width - x,
    after.top + ((y - before.top) / before.height) * after.height - y,
  );
  return true;
}

function point(word) {
  pointed?.classList.remove("pointed");
  pointed = word;
  pointed?.classList.add("pointed");
  const [left, top, right, bottom] = boxes.get(word) ?? [0, 0, 0, 0];
  const place = { x: left, y: top, width: right - left, height: bottom - top };
  for (const name in place) pointer.setAttribute(name, place[name]);
}

/** Scroll one pane, and not the window, so that an element is in its middle. */
function centre(pane, element) {
  const outer = pane.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  pane.scrollBy(
    inner.left + inner.width / 2 - outer.left - outer.width / 2,
    inner.top + inner.height / 2 - outer.top - outer.height / 2,
  );
}

function nextMatch() {
  if (!matches.length) return false;
  match = (match + 1) % matches.length;
  point(matches[match]);
  centre(scan, pointer);
  centre(text, pointed);
  return true;
}

function wordUnder(mouse) {
  const shown = sheet.getBoundingClientRect();
  const x = ((mouse.clientX - shown.left) / shown.width) * frame.width;
  const y = ((mouse.clientY - shown.top) / shown.height) * frame.height;
  for (const [word, [left, top, right, bottom]] of boxes) {
    if (left <= x && x < right && top <= y && y < bottom) return word;
  }
  return null;
}

/** The arrow keys belong to the scan while it has the focus and somewhere to move. */
function turn(rel, event) {
  const link = document.querySelector(`a[rel=${rel}]`);
  if (!link || event.shiftKey || (event.target === scan && zoom > 1)) return false;
  link.click();
  return true;
}

const zooms = { in: () => zoomTo(zoom * STEP), out: () => zoomTo(zoom / STEP), fit: () => zoomTo(0) };
for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", zooms[button.dataset.zoom]);
}
document.getElementById("next-match")?.addEventListener("click", nextMatch);

onKeys({
  "+": zooms.in,
  "=": zooms.in,
  "-": zooms.out,
  0: zooms.fit,
  n: nextMatch,
  ArrowLeft: (event) => turn("prev", event),
  ArrowRight: (event) => turn("next", event),
});

scan.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return; // which is also how a touchpad reports a pinch
  event.preventDefault();
  zoomTo(zoom * Math.exp(-event.deltaY / 300), event);
});
scan.addEventListener("dblclick", (event) => zoomTo(zoom * STEP * STEP, event));
sheet.addEventListener("pointermove", (event) => {
  if (event.pointerType !== "mouse") return; // a finger scrolls it natively
  if (event.buttons === 1) scan.scrollBy(-event.movementX, -event.movementY);
  else point(wordUnder(event));
});
sheet.addEventListener("click", (event) => {
  point(wordUnder(event));
  if (pointed) centre(text, pointed);
});
text.addEventListener("mouseover", (event) => point(event.target.closest("[data-box]")));
text.addEventListener("click", () => pointed && centre(scan, pointer));

if (matches.length) {
  centre(scan, sheet.querySelector(".match"));
  centre(text, matches[0]);
}
