// Zoom and pan a map. The browser moves the window at once, and the page then fills in the detail.

import {layerOf, scalesOf, setLayer} from "./bokeh-internals.js";
import {send} from "./exchange.js";
import {plotIn} from "./plots.js";

const CLOSEST = 2000;
const STEPS = {in: 1.6, out: 1 / 1.6, all: 0};

/** The middle of a box of data, and the width of a pixel when the box just fits the frame. */
function fitted([x, y], {width, height}) {
  return {x: (x[0] + x[1]) / 2, y: (y[0] + y[1]) / 2, pixel: Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height)};
}

function windows(holder) {
  const view = plotIn(holder);
  const {anchor, whole} = JSON.parse(holder.dataset.zoom);
  const scales = scalesOf(view);
  const {x, y} = layerOf(view, anchor);
  return {view, anchor, whole, scales, now: fitted([x, y], scales), all: fitted(whole, scales)};
}

export function isZoomed(holder) {
  if (!holder.dataset.zoom || !plotIn(holder)) return false;
  const {now, all} = windows(holder);
  return now.pixel < 0.99 * all.pixel;
}

/** Magnify by `factor` about a place in the window, or the middle, and shift by some pixels. */
export function zoom(holder, factor, about = null, [dx, dy] = [0, 0]) {
  if (!plotIn(holder)) return;
  const {view, anchor, whole, scales, now, all} = windows(holder);
  const pixel = Math.max(now.pixel / factor, all.pixel / CLOSEST);
  const [sx, sy] = about ? scales.toLocal(...about).map((at, axis) => at - scales.middle[axis]) : [0, 0];
  const middle = [now.x + sx * (now.pixel - pixel) - dx * pixel, now.y - sy * (now.pixel - pixel) + dy * pixel];
  const box = [scales.width, scales.height].map((size, axis) => {
    const at = Math.max(whole[axis][0], Math.min(middle[axis], whole[axis][1]));
    return [at - (size * pixel) / 2, at + (size * pixel) / 2];
  });
  const shown = pixel < 0.99 * all.pixel ? box : null;
  const [x, y] = shown ?? whole;
  setLayer(view, anchor, {x, y});
  const name = holder.closest(".card").dataset.id;
  send({act: "zoom", with: [name, shown], newest: `zoom ${name}`});
}

document.addEventListener("click", ({target}) => {
  const button = target.closest("[data-zoom-to]");
  if (button) zoom(button.closest(".card").querySelector(".plot"), STEPS[button.dataset.zoomTo]);
});

function scrolls() {
  return [document.documentElement, document.getElementById("main")].some((e) => e.scrollHeight > e.clientHeight + 1);
}

document.addEventListener("wheel", (event) => {
  const holder = event.target.closest?.(".plot[data-zoom]");
  // Where the page scrolls, the wheel is the page's. A touchpad's pinch comes with Ctrl.
  if (!holder || (scrolls() && !event.ctrlKey)) return;
  event.preventDefault();
  const turn = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
  zoom(holder, Math.exp(-Math.max(-150, Math.min(turn, 150)) / 400), [event.clientX, event.clientY]);
}, {passive: false});
