// Build Bokeh's plots in their cards and feed them.

import {afterPaint, release, scaleType, tuneChart} from "./bokeh-internals.js";

const plots = new Map();
const listeners = [];

/** Have `listener` called with a card's `.plot` element when its picture or its HTML may have changed. */
export function onPaint(listener) {
  listeners.push(listener);
}

function painted({element: {parentNode: holder}, view}) {
  if (!view || !holder?.matches(".plot")) return;
  scaleType(view, holder.closest("[data-enlarged]") && holder.clientWidth > 700 ? 1.45 : 1);
  for (const listener of listeners) listener(holder);
}

function build(item) {
  const plot = {element: Object.assign(document.createElement("div"), {className: "root"})};
  plot.ready = Bokeh.embed.embed_item(item, plot.element).then((views) => {
    plot.views = views;
    [plot.view] = views.roots;
    tuneChart(plot.view);
    afterPaint(plot.view, () => painted(plot));
    painted(plot);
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
  if (plot.view) release(plot.views);
}

function house({element, view}, home) {
  // Bokeh refuses to build a plot outside the page, so an unfinished one waits out of sight.
  home ??= view ? null : document.getElementById("backstage");
  if (!home) element.remove();
  else if (element.parentNode !== home) home.append(element);
}

export function showPlots({build: items, updates, keep}) {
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
  for (const [id, plot] of plots) if (!(id in updates)) painted(plot);
}

/** The finished plot in a card's `.plot` element, if there is one. */
export function plotIn(holder) {
  return plots.get(holder.dataset.root)?.view;
}
