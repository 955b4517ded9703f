// Save a view as SVG or PNG. The session sends its words as HTML, which is laid out unseen and
// then traced, so that the file is the same on any screen.

import {svgOf} from "./bokeh-internals.js";
import {download} from "./downloads.js";
import {notify} from "./notices.js";
import {solidPicture} from "./solid.js";

const SVG = "http://www.w3.org/2000/svg";
/** How many times finer than the screen a PNG is, and the cells of a map in an SVG. */
const FINE = 3;
const DASHES = {line: "none", dash: "5 3", dotted: "2 3"};

function made(name, attributes, ...children) {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

export async function savePicture({name, html, item}) {
  const layout = document.createRange().createContextualFragment(html).firstElementChild;
  document.getElementById("backstage").append(layout);
  try {
    const svg = await traced(layout, item);
    const file = new Blob([new XMLSerializer().serializeToString(svg)], {type: "image/svg+xml"});
    download(name, name.endsWith(".png") ? await pngOf(file) : file);
  } catch (error) {
    notify("The picture could not be saved. Wait until it has been drawn, and try again.", "error");
    console.warn(error);
  } finally {
    layout.remove();
  }
}

async function traced(layout, item) {
  const holder = layout.querySelector(".drawing");
  const plot = holder && (await drawing(holder, item));
  const {left, top, width, height} = layout.getBoundingClientRect();
  const size = {width: Math.ceil(width), height: Math.ceil(height)};
  const parts = [...layout.querySelectorAll(".legend i")].map(sign);
  parts.push(...[...layout.querySelectorAll("tr")].map(rule), ...lines(layout));
  if (plot) {
    const {x, y} = holder.getBoundingClientRect();
    parts.unshift(made("g", {transform: `translate(${x} ${y})`}, ...plot));
  }
  return made(
    "svg",
    {...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": getComputedStyle(layout).fontFamily},
    made("title", {}, layout.querySelector("h2").textContent),
    made("rect", {...size, fill: getComputedStyle(layout).backgroundColor}),
    made("g", {transform: `translate(${-left} ${-top})`}, ...parts),
  );
}

/** The elements that draw the plot. Without Bokeh's `item`, it is the surface in three dimensions. */
async function drawing(holder, item) {
  if (!item) {
    const size = {width: holder.clientWidth, height: holder.clientHeight};
    return [made("image", {...size, href: await solidPicture(size, FINE)})];
  }
  return [...(await svgOf(item, holder, FINE)).childNodes];
}

/** A text element for each line of words, where the browser has put it. */
function* lines(layout) {
  const texts = document.createTreeWalker(layout, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const text = texts.currentNode;
    const {fontSize, fontWeight, color} = getComputedStyle(text.parentNode);
    const rows = [];
    for (const {0: letter, index} of text.data.matchAll(/./gsu)) {
      range.setStart(text, index);
      range.setEnd(text, index + letter.length);
      const box = range.getBoundingClientRect();
      const below = !rows.length || box.top > rows.at(-1).box.top + parseFloat(fontSize) / 2;
      if (below && letter !== " ") rows.push({box, words: ""});
      if (rows.length) rows.at(-1).words += letter;
    }
    for (const {box, words} of rows) {
      const place = {x: box.left.toFixed(1), y: (box.top + 0.8 * box.height).toFixed(1)};
      yield made("text", {...place, "font-size": fontSize, "font-weight": fontWeight, fill: color}, words.trim());
    }
  }
}

function rule(row) {
  const {left, right, bottom} = row.getBoundingClientRect();
  return made("path", {d: `M${left} ${bottom}H${right}`, stroke: getComputedStyle(row.firstChild).borderBottomColor});
}

/** The sign of a legend's key. */
function sign(key) {
  const {left, top, width, height} = key.getBoundingClientRect();
  const [x, y, shape] = [left + width / 2, top + height / 2, key.className];
  const colour = getComputedStyle(key).color;
  const stroked = {stroke: colour, "stroke-width": 2.5, fill: "none"};
  if (shape in DASHES) return made("path", {d: `M${left} ${y}h${width}`, ...stroked, "stroke-dasharray": DASHES[shape]});
  if (shape === "cross") return made("path", {d: `M${x - 4} ${y - 4}l8 8m0 -8l-8 8`, ...stroked});
  if (shape === "triangle") return made("path", {d: `M${x} ${y - 5}l5 10h-10z`, fill: colour});
  if (shape === "ring") return made("circle", {cx: x, cy: y, r: 4, ...stroked});
  if (shape === "square") return made("path", {d: `M${x - 4} ${y - 4}h8v8h-8z`, ...stroked});
  if (shape === "dot") return made("circle", {cx: x, cy: y, r: 5, fill: colour});
  return made("path", {d: `M${x - 5} ${y - 5}h10v10h-10z`, fill: colour, opacity: shape === "wash" ? 0.4 : 1});
}

async function pngOf(svg) {
  const image = Object.assign(new Image(), {src: URL.createObjectURL(svg)});
  await image.decode();
  const size = {width: FINE * image.naturalWidth, height: FINE * image.naturalHeight};
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
