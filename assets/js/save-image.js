// Save a card as a picture, with its title, legend and caption.

import {snapshot} from "./bokeh-internals.js";
import {download} from "./downloads.js";
import {plotIn} from "./plots.js";
import {solidPicture} from "./solid.js";

async function pictureOf(holder) {
  if (holder.matches(".solid")) return solidPicture(holder);
  const view = plotIn(holder);
  return view && snapshot(view);
}

export async function saveImage(card) {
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
  for (const key of card.querySelectorAll(".legend li > i, .legend label > i")) {
    const {left, top, width, height} = key.getBoundingClientRect();
    drawKey(pen, key, left, top + height / 2, width);
  }
  for (const element of card.querySelectorAll("h2, .legend, .caption")) drawWords(pen, element);
  canvas.toBlob((blob) => download(`cwdlab-${card.dataset.id}.png`, blob));
}

/** Write each word where it stands on the page, so that lines break as they do there. */
function drawWords(pen, element) {
  const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const text = texts.currentNode;
    const {fontStyle, fontWeight, fontSize, fontFamily, color} = getComputedStyle(text.parentNode);
    Object.assign(pen, {font: `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`, fillStyle: color});
    for (const {0: word, index} of text.data.matchAll(/[^\s-]+-?|-/g)) {
      range.setStart(text, index);
      range.setEnd(text, index + word.length);
      const box = [...range.getClientRects()].at(-1);
      if (box) pen.fillText(word, box.left, box.top + box.height / 2);
    }
  }
}

function drawKey(pen, key, x, y, width) {
  pen.fillStyle = getComputedStyle(key).color;
  const mark = {dot: "●", ring: "○", cross: "✕", triangle: "▲", fill: "■", wash: "░"}[key.className];
  if (mark) return pen.fillText(mark, x, y);
  const dash = key.className === "dash" ? width / 3 : width;
  pen.fillRect(x, y - 1, dash, 2);
  pen.fillRect(x + width - dash, y - 1, dash, 2);
}
