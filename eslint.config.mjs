import js from "@eslint/js";
import globals from "globals";

const INTERNALS = "BokehJS's internals belong in bokeh-internals.js.";

export default [
  js.configs.recommended,
  {
    files: ["assets/**/*.js"],
    languageOptions: {
      globals: {...globals.browser, ...globals.serviceworker, Bokeh: "readonly", Plotly: "readonly"},
    },
    rules: {"eqeqeq": "error", "no-var": "error", "prefer-const": "error"},
  },
  {
    files: ["assets/**/*.js"],
    ignores: ["assets/js/bokeh-internals.js"],
    rules: {
      "no-restricted-properties": [
        "error",
        {object: "Bokeh", property: "require", message: INTERNALS},
        ...["x_scale", "y_scale", "child_views", "canvas_view", "computed_renderer_views"].map(
          (property) => ({property, message: INTERNALS}),
        ),
      ],
    },
  },
];
