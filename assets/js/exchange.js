// Events go up one message at a time, and frames come down. dashboard/session/exchange.py is the
// other half. A host calls `connect` once it can carry messages, and `receive` with each frame.

import {bytesOf, unpack} from "./frames.js";
import {onRecordChange, storedRecords} from "./storage.js";

const queue = [];
const listeners = [];
let post = null;
let serial = 0;
let answered = 0;
let framesSeen = 0;
let session = null;

/** Whether the page shows the answer to everything that the visitor has done. */
export function idle() {
  return post !== null && framesSeen > 0 && answered === serial && queue.length === 0;
}

/** How many frames have come since the one that came with the page. */
export function frames() {
  return framesSeen;
}

/** Have `listener` called with each frame, in the order in which listeners were added. */
export function onFrame(listener) {
  listeners.push(listener);
}

function subject(event) {
  return event?.newest ?? (event?.set ? Object.keys(event.set).join() : null);
}

/**
 * Queue an event. It replaces the one before it if both set the same keys, or have the same
 * `newest`, since only the newest value of a drag is worth computing.
 */
export function send(event) {
  if (subject(event) && subject(event) === subject(queue.at(-1))) queue.pop();
  queue.push(event);
  flush();
}

/** Send an action of `element`, with the identity of the question, round or point that it is part of. */
export function act(element, name, values, more = {}) {
  send({act: name, with: values, about: element.closest("[data-about]")?.dataset.about, ...more});
}

onRecordChange((stored) => send({stored, unasked: true}));

/** Ask for a frame although nothing has happened, to learn whether the host is still there. */
export function ping() {
  flush({});
}

function flush(extra = null) {
  if (post === null || answered !== serial || !(queue.length || extra)) return;
  const piece = queue.findIndex((event) => "piece" in event);
  const events = queue.splice(0, piece < 0 ? queue.length : piece + 1);
  post(JSON.stringify({serial: ++serial, events, ...extra}));
}

/** Show a frame that came with the page: its JSON, and its block in base 64. */
export function begin(text, block) {
  const frame = unpack(text, bytesOf(block));
  session = frame.session;
  for (const listener of listeners) listener(frame);
}

/**
 * Start talking through `carry(text)`. If the session there is not the one that drew this page, it
 * opens `query` and sends everything anew. It keeps uploads under the browser's `token`.
 */
export function connect(carry, query = location.search.slice(1), token = null) {
  post = carry;
  answered = serial;
  const stored = storedRecords();
  if (Object.values(stored).some((records) => Object.keys(records).length)) queue.unshift({stored, unasked: true});
  flush({hello: {session, query, token, here: location.origin + location.pathname}});
}

/** Show a frame: its JSON, and its block as an ArrayBuffer. Returns whether an answer is still due. */
export function receive(text, block) {
  const frame = unpack(text, block);
  ({session, answers: answered} = frame);
  framesSeen += 1;
  document.documentElement.dataset.live ??= "true";
  // The host works on the next move while this one is painted.
  flush();
  for (const listener of listeners) listener(frame);
  return answered !== serial;
}
