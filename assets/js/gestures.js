// Tell a click on a plot from a drag of a handle, a pan and a pinch; and the keys that press buttons.

import {moving} from "./controls.js";
import {send} from "./exchange.js";
import {grab, handleAt} from "./handles.js";
import {isZoomed, zoom} from "./zoom.js";

const HANDS = ".plot[data-handles], .plot[data-zoom]";
const SLACK = 4;
/** What is pressed: its `holder`, its `pointers` by id, its `handle`, and its `drag` once it moves. */
let press = null;
let dragged = false;

const placeOf = ({clientX, clientY}) => [clientX, clientY];

document.addEventListener("pointerdown", (event) => {
  const holder = event.target.closest(HANDS);
  if (event.isPrimary) [press, dragged] = [null, false];
  if (!holder || event.button) return;
  if (press?.holder === holder && !press.drag) press.handle = null;
  press ??= {holder, pointers: new Map(), handle: handleAt(holder, event), start: placeOf(event)};
  if (press.holder === holder && !press.drag) press.pointers.set(event.pointerId, placeOf(event));
});

function pinch({holder, pointers}, id, from) {
  const [other] = [...pointers].find(([each]) => each !== id).slice(1);
  const to = pointers.get(id);
  const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
  const middle = [0, 1].map((axis) => (from[axis] + other[axis]) / 2);
  zoom(holder, apart(to) / apart(from), middle, [0, 1].map((axis) => (to[axis] - from[axis]) / 2));
}

function hover(event) {
  const holder = event.target.closest?.(HANDS);
  if (!holder || moving()) return;
  const cursor = handleAt(holder, event) ? "grab" : "";
  const surface = holder.querySelector(".root");
  if (surface && surface.style.cursor !== cursor) surface.style.cursor = cursor;
}

document.addEventListener("pointermove", (event) => {
  const from = press?.pointers.get(event.pointerId);
  if (!from) return hover(event);
  const {holder, pointers, handle, start} = press;
  const [x, y] = placeOf(event);
  if (!dragged && pointers.size === 1 && Math.hypot(x - start[0], y - start[1]) < SLACK) return;
  pointers.set(event.pointerId, [x, y]);
  if (handle) (press.drag ??= grab(holder, handle)).move(x - start[0], y - start[1]);
  else if (pointers.size > 1 && holder.dataset.zoom) pinch(press, event.pointerId, from);
  else if (isZoomed(holder)) zoom(holder, 1, null, [x - from[0], y - from[1]]);
  else return;
  if (!dragged && holder.isConnected) holder.setPointerCapture(event.pointerId);
  dragged = true;
});

for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, ({pointerId}) => {
    if (!press?.pointers.delete(pointerId) || press.pointers.size) return;
    press.drag?.end();
    press = null;
    // The click that ends a drag comes at once, if it comes.
    setTimeout(() => (dragged &&= press !== null));
  });
}

// A finger scrolls the page, unless it has hold of something.
document.addEventListener("touchmove", (event) => {
  const busy = press && (press.handle || press.pointers.size > 1 || isZoomed(press.holder));
  if (busy && event.cancelable) event.preventDefault();
}, {passive: false});

document.addEventListener("click", (event) => {
  const idle = event.target.matches(".handle") || event.target.closest("[aria-disabled=true]");
  if (dragged || idle) event.stopPropagation();
}, true);

document.addEventListener("keydown", (event) => {
  const {target, key, shiftKey} = event;
  if (event.altKey || target.matches?.("textarea, input[type=text]")) return;
  if (event.ctrlKey || event.metaKey) {
    const act = {z: shiftKey ? "redo" : "undo", y: "redo"}[key.toLowerCase()];
    if (!act || press || !document.querySelector("[data-act=undo]")) return;
    event.preventDefault();
    return send({act});
  }
  const name = {"=": "+", Backspace: "Delete"}[key] ?? (key.length === 1 ? key.toUpperCase() : key);
  const buttons = target.closest?.(".card")?.querySelectorAll("[aria-keyshortcuts]") ?? [];
  const button = [...buttons].find((each) => each.getAttribute("aria-keyshortcuts") === name);
  if (!button || press) return;
  event.preventDefault();
  button.click();
});
