// BokehJS repeats work at every paint that these plots never need. Each shortcut here reaches into
// its internals, so each is taken only if what it replaces is there: without it, a plot is slower.

function replaceMethod(owner, name, make) {
  if (typeof owner?.[name] === "function") owner[name] = make(owner[name]);
}

function internal(path) {
  try {
    return Bokeh.require(path);
  } catch {
    return null;
  }
}

function tuneBokeh() {
  // Every renderer rewrites its style sheet with the same text, which restyles and lays out anew.
  replaceMethod(internal("core/dom")?.InlineStyleSheet?.prototype, "_update", (update) =>
    function (css) {
      if (css !== this.css) update.call(this, css);
    });
  // Every colour and font is first looked for in a CSS variable, and cwdlab sets none.
  replaceMethod(internal("core/visuals/visual")?.VisualProperties?.prototype, "_get_css_value", () => () => "");
}

// For live charts, which have no tools and so no selection.
function tuneChart(view) {
  // Sizes of type are in pixels, so the page need not be laid out to learn what an em is.
  Object.defineProperty(view, "base_font_size", {value: 13});
  for (const layer of view.computed_renderer_views ?? []) {
    if (!layer.model.data_source) continue;
    for (const spare of ["decimated", "selection", "nonselection", "muted"]) {
      const glyph = layer[`${spare}_glyph`];
      if (glyph === layer.glyph) continue;
      for (const name of ["set_data", "set_visuals", "map_data"]) replaceMethod(glyph, name, () => () => {});
    }
    // A layer's empty element follows its data about, which restyles the page between plots.
    replaceMethod(layer, "update_position", () => () => {});
    // New data is announced twice.
    replaceMethod(layer, "update_data", (update) => {
      let waiting = null;
      return () => (waiting ??= Promise.resolve().then(() => ((waiting = null), update.call(layer))));
    });
    replaceMethod(layer, "_paint", (paint) => (...all) => {
      if (layer.model.data_source.get_length()) paint.apply(layer, all);
    });
  }
}
