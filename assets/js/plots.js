// Build Bokeh's plots in their cards and feed them, and let people click, enlarge and save them.

const plots = new Map();

function build(item) {
  const plot = {element: Object.assign(document.createElement("div"), {className: "root"})};
  plot.ready = Bokeh.embed.embed_item(item, plot.element).then((views) => {
    plot.views = views;
    [plot.view] = views.roots;
    if ("inert" in plot.view.model.html_attributes) tuneChart(plot.view);
  });
  return plot;
}

function feed(plot, changes) {
  if (!plot.view) return plot.ready.then(() => feed(plot, changes));
  for (const [id, values] of Object.entries(changes)) {
    for (const [name, value] of Object.entries(values)) {
      if (value?.type === "map") values[name] = new Map(value.entries);
    }
    plot.view.model.document.get_model_by_id(id).setv(values, {check_eq: false});
  }
}

async function discard(plot, successors) {
  // The old picture stays until the new one is there, so that nothing flickers.
  await Promise.allSettled([plot.ready, ...successors.map(({ready}) => ready)]);
  plot.element.remove();
  if (!plot.view) return;
  const {document: owner} = plot.view.model;
  plot.views.clear();
  Bokeh.documents.splice(Bokeh.documents.indexOf(owner), 1);
}

function house({element, view}, home) {
  // Bokeh refuses to build a plot outside the page, so an unfinished one waits out of sight.
  home ??= view ? null : document.getElementById("backstage");
  if (!home) element.remove();
  else if (element.parentNode !== home) home.append(element);
}

function showPlots({build: items, updates, keep}) {
  const fresh = new Map(items.map((item) => [item.root_id, build(item)]));
  for (const [id, plot] of plots) {
    if (keep.includes(id) && !fresh.has(id)) continue;
    plots.delete(id);
    plot.element.className = "stale";
    if (!plot.element.isConnected) house(plot, null);
    discard(plot, [...fresh.values()]);
  }
  for (const [id, plot] of fresh) plots.set(id, plot);
  for (const [id, plot] of plots) house(plot, document.querySelector(`.plot[data-root="${id}"]`));
  for (const [id, changes] of Object.entries(updates)) feed(plots.get(id), changes);
}

function plotViews(holder) {
  const top = plots.get(holder.dataset.root)?.view;
  const within = (view) => (view.frame ? [view] : (view.child_views ?? []).flatMap(within));
  return top ? within(top) : [];
}

function dataAt(holder, clientX, clientY) {
  for (const view of plotViews(holder)) {
    // A click reports whole pixels and a move does not, and both must mean the same cell.
    const {left, top} = view.el.getBoundingClientRect();
    const [sx, sy] = [Math.floor(clientX) - left, Math.floor(clientY) - top];
    if (!view.frame.bbox.contains(sx, sy)) continue;
    const {x_scale, y_scale} = view.frame;
    const x = x_scale.invert(sx);
    return {plot: view.model, x, y: y_scale.invert(sy), pixel: x_scale.invert(sx + 1) - x};
  }
  return null;
}

function tap(holder, clientX, clientY) {
  const at = dataAt(holder, clientX, clientY);
  if (at) send({act: holder.dataset.tap, with: [at.x, at.y, at.pixel]});
}

// The value under the pointer shows in a corner, where it hides nothing that was clicked.
const readout = Object.assign(document.createElement("output"), {className: "readout", ariaHidden: "true"});

function read(holder, clientX, clientY) {
  const at = holder && wire && !held ? dataAt(holder, clientX, clientY) : null;
  const data = at?.plot.renderers.find(({name}) => name === "readout")?.data_source.data;
  const image = data?.image[0];
  if (!image) return readout.remove();
  const [rows, columns] = image.shape;
  const row = Math.floor(((at.y - data.y[0]) / data.dh[0]) * rows);
  const column = Math.floor(((at.x - data.x[0]) / data.dw[0]) * columns);
  if (row < 0 || row >= rows || column < 0 || column >= columns) return readout.remove();
  const value = (image[row * columns + column] || 0).toLocaleString("en", {maximumSignificantDigits: 4});
  readout.textContent = `${value} at (${at.x.toFixed(1)}, ${at.y.toFixed(1)})`;
  if (readout.parentNode !== holder) holder.append(readout);
}

document.addEventListener("pointermove", (event) => {
  read(event.target.closest?.(".plot[data-root]"), event.clientX, event.clientY);
});

document.addEventListener("click", (event) => {
  const holder = event.target.closest(".plot[data-tap]");
  if (holder) tap(holder, event.clientX, event.clientY);
});

const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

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
  cursor.at = [clamp(cursor.at[0] + dx * stride, box.width), clamp(cursor.at[1] + dy * stride, box.height)];
  Object.assign(cursor.style, {left: `${cursor.at[0]}px`, top: `${cursor.at[1]}px`});
  read(holder, box.left + cursor.at[0], box.top + cursor.at[1]);
  if (event.key === "Enter") tap(holder, box.left + cursor.at[0], box.top + cursor.at[1]);
});

function enlarge(card) {
  const was = card?.hasAttribute("data-enlarged");
  document.querySelector("[data-enlarged]")?.removeAttribute("data-enlarged");
  if (card && !was) card.setAttribute("data-enlarged", "");
}

async function pictureOf(holder) {
  if (holder.matches(".solid")) return solidPicture(holder);
  return plots.get(holder.dataset.root)?.view?.export("png", true).canvas;
}

async function saveImage(card) {
  const holder = card.querySelector(".plot");
  const picture = await pictureOf(holder);
  if (!picture) return;
  const ratio = picture.width / holder.clientWidth;
  const frame = card.getBoundingClientRect();
  const canvas = document.createElement("canvas");
  Object.assign(canvas, {width: frame.width * ratio, height: frame.height * ratio});
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.translate(-frame.left, -frame.top);
  pen.fillStyle = getComputedStyle(card).backgroundColor;
  pen.fillRect(frame.left, frame.top, frame.width, frame.height);
  const place = holder.getBoundingClientRect();
  pen.drawImage(picture, place.left, place.top, place.width, place.height);
  pen.textBaseline = "middle";
  for (const element of card.querySelectorAll("h2, .legend li, .caption")) {
    const {left, top, width, height} = element.getBoundingClientRect();
    const style = getComputedStyle(element);
    const key = element.querySelector("li > i");
    const indent = key ? key.getBoundingClientRect().width + 4 : 0;
    if (key) drawKey(pen, key, left, top + height / 2, indent - 4);
    Object.assign(pen, {font: style.font, fillStyle: style.color});
    pen.fillText(element.textContent, left + indent, top + height / 2, width - indent);
  }
  canvas.toBlob((blob) => download(`cwdlab-${card.dataset.id}.png`, blob));
}

function drawKey(pen, key, x, y, width) {
  pen.fillStyle = getComputedStyle(key).color;
  const mark = {dot: "●", ring: "○", cross: "✕", fill: "■"}[key.className];
  if (mark) return pen.fillText(mark, x, y);
  const dash = key.className === "dash" ? width / 3 : width;
  pen.fillRect(x, y - 1, dash, 2);
  pen.fillRect(x + width - dash, y - 1, dash, 2);
}
