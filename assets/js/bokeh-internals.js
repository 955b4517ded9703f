// The one file that reaches into BokehJS. Look here first after an upgrade.
//
// BokehJS repeats work at every paint that these plots never need. Each shortcut is taken only if
// what it replaces is there: without it a plot is slower, and `shortcuts` says so. Each must gain
// 3 % in tests/benchmarks/bench_patches.py.

/** How often each shortcut has been used. One that found nothing to replace stays at 0. */
export const shortcuts = {};

function replaceMethod(owner, name, make) {
  shortcuts[name] ??= 0;
  if (typeof owner?.[name] !== "function") return;
  const replacement = make(owner[name]);
  owner[name] = function (...all) {
    shortcuts[name] += 1;
    return replacement.apply(this, all);
  };
}

function prototypeOf(path, name) {
  try {
    return Bokeh.require(path)[name].prototype;
  } catch {
    return null;
  }
}

const nothing = () => {};

/** Take the shortcuts that hold for every plot in the page. None has tools, and so a selection. */
export function tuneBokeh() {
  tuneLayers(prototypeOf("models/renderers/glyph_renderer", "GlyphRendererView"));
  // Bokeh fills the border through a soft-edged mask. Ours has the frame's colour, and needs none.
  replaceMethod(prototypeOf("models/plots/plot_canvas", "PlotView"), "_paint_empty", () =>
    function (ctx) {
      ctx.fillStyle = this.model.background_fill_color;
      ctx.fillRect(-1, -1, this.bbox.width + 2, this.bbox.height + 2);
    });
}

function tuneLayers(layers) {
  // A layer builds and feeds four more views of its glyph, for selections and for coarse drawing.
  const unused = ["set_base", "set_data", "set_visuals", "after_visuals", "after_lazy_visuals", "map_data", "r_after_render", "remove"];
  const inert = Object.fromEntries(unused.map((name) => [name, {value: nothing}]));
  replaceMethod(layers, "build_glyph_view", (build) =>
    function (glyph) {
      return this.glyph ? Object.create(this.glyph, inert) : build.call(this, glyph);
    });
  // Its empty element follows the data about, which restyles the page.
  replaceMethod(layers, "update_position", () => nothing);
  // Dots out of sight are searched for twice, although the frame clips them anyway.
  replaceMethod(layers, "_update_masked_indices", () =>
    function () {
      return this.all_indices;
    });
}

/** Take the shortcuts that need a finished plot. */
export function tuneChart(view) {
  skipEmptyLayers(view);
  measureAxesLess(view);
  for (const bar of view.computed_renderer_views ?? []) if (bar.model.type === "ColorBar") keepBar(bar);
}

// Most layers are empty, and each would still have the canvas saved, clipped and restored for it.
function skipEmptyLayers(view) {
  let painting = null;
  const every = () => Reflect.get(Object.getPrototypeOf(view), "computed_renderer_views", view);
  if (every()) Object.defineProperty(view, "computed_renderer_views", {get: () => painting ?? every()});
  replaceMethod(view, "_paint_primary", (paint) => (...all) => {
    painting = [];
    for (const each of every() ?? []) {
      if (each.glyph?.data_size === 0) each.mark_finished();
      else painting.push(each);
    }
    try {
      paint.apply(view, all);
    } finally {
      painting = null;
    }
  });
}

// Every label is measured before each paint, even if nothing but data is new.
function measureAxesLess(view) {
  replaceMethod(view, "_invalidate_layout_if_needed", (measure) => () => {
    const onlyData = [...(view._invalidated_painters ?? [{}])].every(({glyph}) => glyph);
    if (!onlyData || view._invalidate_all !== false || view._needs_layout) measure.call(view);
  });
}

// Each new picture has the colour bar made again and the whole plot laid out, even on the same scale.
function keepBar(bar) {
  let made = null;
  bar.model.change.connect(() => (made = null));
  replaceMethod(bar, "_metrics_changed", (remake) => () => {
    const {low, high} = bar.model.color_mapper;
    if (made !== `${low} ${high}`) remake.call(bar);
    made = `${low} ${high}`;
  });
}

/** Call `connect` with the session's websocket once it is open. What that returns gets the binary messages. */
export function shareSocket(connect) {
  const connections = Bokeh.require("client/connection").ClientConnection.prototype;
  const toBokeh = connections._on_message;
  let toUs = null;
  connections._on_message = function (event) {
    toUs ??= connect(this.socket);
    if (typeof event.data === "string") toBokeh.call(this, event);
    else toUs(event.data);
  };
}

/** A grid of cells, as an image glyph takes it. */
export function picture(cells, dtype, shape) {
  return Bokeh.require("core/util/ndarray").ndarray(cells.buffer, {dtype, shape});
}

/** Where a place in the window lies in a plot's data, and the width of a pixel there. */
export function dataAt(view, clientX, clientY) {
  if (!view) return null;
  const {toLocal, toData} = scalesOf(view);
  // A click reports whole pixels and a move does not, and both must mean the same cell.
  const [sx, sy] = toLocal(Math.floor(clientX), Math.floor(clientY));
  if (!view.frame.bbox.contains(sx, sy)) return null;
  const [x, y] = toData(sx, sy);
  return {plot: view.model, x, y, pixel: toData(sx + 1, sy)[0] - x};
}

/** A live chart's frame, and the ways between its data, its own pixels and the window's. */
export function scalesOf(view) {
  const {x_scale, y_scale, bbox} = view.frame;
  return {
    width: bbox.width,
    height: bbox.height,
    middle: [bbox.hcenter, bbox.vcenter],
    toPixels: (x, y) => [x_scale.compute(x), y_scale.compute(y)],
    toData: (x, y) => [x_scale.invert(x), y_scale.invert(y)],
    toLocal(clientX, clientY) {
      const {left, top} = view.el.getBoundingClientRect();
      return [clientX - left, clientY - top];
    },
    holds: ([x, y], slack = 0) =>
      Math.abs(x - bbox.hcenter) <= bbox.width / 2 + slack && Math.abs(y - bbox.vcenter) <= bbox.height / 2 + slack,
  };
}

/** What a live chart's layer of lines, areas or dots is drawing. */
export function layerOf(view, id) {
  const {glyph, data_source} = view.model.document.get_model_by_id(id);
  const plain = (value) => (value !== null && typeof value === "object" ? value.value : value);
  const dots = glyph.type === "Scatter";
  const colour = plain(glyph.line_color) ?? plain(glyph.fill_color);
  return {x: data_source.data.x, y: data_source.data.y, dots, colour, width: plain(dots ? glyph.size : glyph.line_width)};
}

export function setLayer(view, id, data) {
  view.model.document.get_model_by_id(id).data_source.setv({data}, {check_eq: false});
}

/** Make all of a plot's type `factor` times its usual size, with room for a colour bar's labels. */
export function scaleType(view, factor) {
  const by = factor / (view.typeScale ?? 1);
  const {model} = view;
  view.typeScale = factor;
  // A frame may have set the border anew.
  if (model.min_border_right !== view.scaledBorder) view.usualBorder = model.min_border_right;
  model.min_border_right = view.scaledBorder = Math.round(view.usualBorder * factor);
  if (by === 1) return;
  for (const each of model.references()) {
    for (const name of Object.keys(each.properties).filter((key) => key.endsWith("text_font_size"))) {
      const size = each[name]?.value ?? each[name];
      if (size?.endsWith?.("px")) each[name] = `${Math.round(parseFloat(size) * by)}px`;
    }
  }
}

/** Have `listener` called whenever a plot has been painted. */
export function afterPaint(view, listener) {
  view.repainted.connect(listener);
}

let sharpened = false;

/** Bokeh's SVG resamples a grid of cells to one value a pixel, so give it pixels `fine` times smaller. */
function sharpenCells(fine) {
  const pen = prototypeOf("core/util/svg", "SVGRenderingContext2D");
  const {drawImage} = pen;
  pen.drawImage = function (image, ...box) {
    if (box.length !== 4 || !(image instanceof HTMLCanvasElement)) return drawImage.call(this, image, ...box);
    this.save();
    this.scale(1 / fine, 1 / fine);
    drawImage.call(this, image, ...box.map((length) => fine * length));
    this.restore();
  };
  sharpened = true;
}

/** Draw an `item` that has the SVG back end in `holder`, and return the SVG element. */
export async function svgOf(item, holder, fine) {
  if (!sharpened) sharpenCells(fine);
  const views = await Bokeh.embed.embed_item(item, holder);
  const [view] = views.roots;
  await view.ready;
  const svg = view.export("svg").ctx.get_svg();
  release(views);
  // Each text is written a second time, as an outline with no colour.
  for (const outline of svg.querySelectorAll("text[fill=none]")) outline.remove();
  return svg;
}

/** Let go of what `embed_item` made. */
export function release(views) {
  const [{model}] = views.roots;
  const owner = model.document;
  views.clear();
  Bokeh.documents.splice(Bokeh.documents.indexOf(owner), 1);
}
