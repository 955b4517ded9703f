// A frame is JSON, and one block of bytes that holds its arrays. See dashboard/session/frames.py.

import {picture} from "./bokeh-internals.js";

const ARRAYS = {uint8: Uint8Array, float32: Float32Array, float64: Float64Array};
const bit = (bytes, at) => (bytes[at >> 3] >> (7 - (at & 7))) & 1;

/** The ArrayBuffer of a block that came as base 64. */
export function bytesOf(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes.buffer;
}

export function unpack(text, block) {
  return JSON.parse(text, (key, entry) => {
    const Type = ARRAYS[entry?.$];
    if (!Type) return entry;
    const values = new Type(block, entry.at[0], entry.at[1] / Type.BYTES_PER_ELEMENT);
    if (!entry.shape) return values;
    const {shape, filled, fresh} = entry;
    const cells = new Type(shape[0] * shape[1]).fill(NaN);
    for (let cell = 0, seen = 0, last = -1; cell < cells.length; cell++) {
      if (!bit(filled, cell)) continue;
      last += bit(fresh, seen++);
      cells[cell] = values[last];
    }
    return picture(cells, entry.$, shape);
  });
}
