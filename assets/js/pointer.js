// Click a plot, and read its values, with a pointer or the keyboard.

import {dataAt} from "./bokeh-internals.js";
import {moving} from "./controls.js";
import {act, onFrame} from "./exchange.js";
import {ARROWS} from "./handles.js";
import {plotIn} from "./plots.js";
import {isZoomed, zoom} from "./zoom.js";

function tap(holder, clientX, clientY) {
  const at = dataAt(plotIn(holder), clientX, clientY);
  if (at) act(holder, holder.dataset.tap, [at.x, at.y, at.pixel]);
}

// The value under the pointer shows in a corner, where it hides nothing that was clicked.
const readout = Object.assign(document.createElement("output"), {className: "readout", ariaHidden: "true"});
let lastRead = [];

function read(holder, clientX, clientY) {
  lastRead = [holder, clientX, clientY];
  const at = holder && !moving() ? dataAt(plotIn(holder), clientX, clientY) : null;
  const data = at?.plot.renderers.find(({name}) => name === "readout")?.data_source.data;
  const image = data?.image[0];
  if (!image) return readout.remove();
  const [rows, columns] = image.shape;
  const row = Math.floor(((at.y - data.y[0]) / data.dh[0]) * rows);
  const column = Math.floor(((at.x - data.x[0]) / data.dw[0]) * columns);
  if (row < 0 || row >= rows || column < 0 || column >= columns) return readout.remove();
  const value = (image[row * columns + column] || 0).toLocaleString("en", {maximumSignificantDigits: 4});
  readout.textContent = data.readings?.[0][row * columns + column] ?? `${value} at (${at.x.toFixed(1)}, ${at.y.toFixed(1)})`;
  if (readout.parentNode !== holder) holder.append(readout);
}

// The map can change under a pointer that rests, as with Undo.
onFrame(() => readout.isConnected && requestAnimationFrame(() => read(...lastRead)));

document.addEventListener("pointermove", (event) => {
  read(event.target.closest?.(".plot[data-root]"), event.clientX, event.clientY);
});

document.addEventListener("click", (event) => {
  const holder = event.target.closest(".plot[data-tap]");
  if (holder) tap(holder, event.clientX, event.clientY);
});

document.addEventListener("keydown", (event) => {
  const holder = event.target;
  if (!holder.matches?.(".plot[data-tap]") || !(event.key in ARROWS || event.key === "Enter")) return;
  event.preventDefault();
  const box = holder.getBoundingClientRect();
  let cursor = holder.querySelector(".cursor");
  if (!cursor) {
    cursor = holder.appendChild(Object.assign(document.createElement("i"), {className: "cursor"}));
    cursor.at = [box.width / 2, box.height / 2];
  }
  const [dx, dy] = ARROWS[event.key] ?? [0, 0];
  const stride = event.shiftKey ? 1 : 8;
  const clamp = (value, most) => Math.max(0, Math.min(value, most));
  const next = [clamp(cursor.at[0] + dx * stride, box.width), clamp(cursor.at[1] + dy * stride, box.height)];
  // At the edge of a map that is zoomed in, the cursor pushes the map along.
  const leaving = !dataAt(plotIn(holder), box.left + next[0], box.top + next[1]);
  if (leaving && isZoomed(holder)) zoom(holder, 1, null, [-4 * dx * stride, -4 * dy * stride]);
  else cursor.at = next;
  Object.assign(cursor.style, {left: `${cursor.at[0]}px`, top: `${cursor.at[1]}px`});
  read(holder, box.left + cursor.at[0], box.top + cursor.at[1]);
  if (event.key === "Enter") tap(holder, box.left + cursor.at[0], box.top + cursor.at[1]);
});
