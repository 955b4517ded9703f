// Show the HTML of a part of the window. It comes whole, or as edits to its pieces, which are what
// splitting it at each "<" leaves: a tag, and the text after it. See dashboard/session/frames.py.

import {morph, morphAttributes, parsed} from "./morph.js";

const VOID = new Set(["input", "br", "hr"]);
const slots = new Map();

const nameOf = (piece) => piece.match(/^[^ >]*/)[0];
const textAt = (node) => (node?.nodeType === Node.TEXT_NODE ? node : null);

/** Each piece's tag name, element and text node; or nothing, if the page does not match `pieces`. */
function placesOf(root, pieces) {
  const places = [{}];
  const visit = (element) => {
    const name = element.localName;
    if (VOID.has(name)) return places.push({name, element, text: textAt(element.nextSibling)});
    places.push({name, element, text: textAt(element.firstChild)});
    if (!element.matches(".plot, .pictures")) [...element.children].forEach(visit);
    places.push({name: `/${name}`, text: textAt(element.nextSibling)});
  };
  [...root.children].forEach(visit);
  const same = places.length === pieces.length && places.every(({name}, i) => !i || name === nameOf(pieces[i]));
  return same ? places : [];
}

/** Set attributes and texts where they stand. Returns false, having done nothing, if more has changed. */
function edit(places, edits) {
  if (edits.some(([i, piece]) => places[i]?.name !== nameOf(piece))) return false;
  const fresh = parsed(edits.map(([i, piece]) => `<i${piece.slice(places[i].name.length)}</i>`).join("")).children;
  const pairs = edits.map(([i], at) => [places[i], fresh[at]]);
  const fits = ([{element, text}, {dataset, firstChild}]) =>
    element?.dataset.id === dataset.id && (firstChild ? text?.isConnected : !text);
  if (!pairs.every(fits)) return false;
  for (const [{element, text}, wanted] of pairs) {
    if (element) morphAttributes(element, wanted);
    if (text && text.data !== wanted.textContent) text.data = wanted.textContent;
  }
  return true;
}

export function showSlot(name, content) {
  const root = document.getElementById(name);
  if (typeof content === "string") {
    slots.set(name, {pieces: content.split("<")});
    return morph(root, content);
  }
  const slot = slots.get(name);
  slot.places ??= placesOf(root, slot.pieces);
  for (const [i, piece] of content) slot.pieces[i] = piece;
  if (!edit(slot.places, content)) showSlot(name, slot.pieces.join("<"));
}
