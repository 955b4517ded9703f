// Events go up one message at a time, and frames come down. See dashboard/serving/bridge.py.

const PATIENCE = 20000;
const root = document.documentElement;
const queue = [];
let wire = null;
let serial = 0;
let answered = 0;
let framesSeen = 0;
let overdue = null;

function idle() {
  return wire !== null && framesSeen > 0 && answered === serial && queue.length === 0;
}

function keysOf(event) {
  return event?.set ? Object.keys(event.set).join() : null;
}

function send(event) {
  // Only the newest value of a slider is worth computing.
  if (keysOf(event) && keysOf(event) === keysOf(queue.at(-1))) queue.pop();
  queue.push(event);
  flush();
}

function flush(hello = false) {
  if (wire === null || answered !== serial || !(queue.length || hello)) return;
  const piece = queue.findIndex((event) => "piece" in event);
  const events = queue.splice(0, piece < 0 ? queue.length : piece + 1);
  wire.up = JSON.stringify({serial: ++serial, events});
  overdue = setTimeout(lost, PATIENCE);
}

const ARRAYS = {uint8: Uint8Array, float32: Float32Array, float64: Float64Array};

function unpack(text, block) {
  return JSON.parse(text, (key, entry) => {
    const Type = ARRAYS[entry?.$];
    if (!Type) return entry;
    const values = new Type(block, entry.at[0], entry.at[1] / Type.BYTES_PER_ELEMENT);
    if (!entry.shape) return values;
    const {shape, filled} = entry;
    const cells = new Type(shape[0] * shape[1]);
    for (let cell = 0, next = 0; cell < cells.length; cell++) {
      cells[cell] = filled[cell >> 3] & (128 >> (cell & 7)) ? values[next++] : NaN;
    }
    return Bokeh.require("core/util/ndarray").ndarray(cells.buffer, {dtype: entry.$, shape});
  });
}

function show(frame) {
  for (const [name, html] of Object.entries(frame.slots)) morph(document.getElementById(name), html);
  showWindow(frame.window);
  showPlots(frame);
  for (const effect of frame.effects) EFFECTS[effect.effect](effect);
}

function begin(text, block) {
  tuneBokeh();
  show(unpack(text, Uint8Array.from(atob(block), (letter) => letter.charCodeAt(0)).buffer));
}

function receive() {
  const frame = unpack(...wire.down);
  answered = frame.answers;
  framesSeen += 1;
  if (answered === serial) clearTimeout(overdue);
  // The server works on the next move while this one is painted.
  flush();
  show(frame);
  if (idle()) settleControls();
}

function connect() {
  wire = Bokeh.documents.map((each) => each.get_model_by_name("wire")).find(Boolean);
  wire.properties.down.change.connect(receive);
  flush(true);
}

// The address holds the whole state, so a reload is a recovery.
let leaving = false;
addEventListener("pagehide", () => (leaving = true));
addEventListener("pageshow", ({persisted}) => persisted && location.reload());

async function lost() {
  // Some browsers close the connection just before they say that the page is going.
  await new Promise((resume) => setTimeout(resume, 300));
  if (leaving || root.dataset.lost) return;
  root.dataset.lost = "true";
  writeAddress();
  notify("The connection dropped. Trying again; your settings are safe.", "error", 0);
  const probe = document.querySelector("script[src*='bokeh']").src;
  for (;;) {
    await new Promise((resume) => setTimeout(resume, 1000));
    const reply = await fetch(probe, {method: "HEAD", cache: "no-store"}).catch(() => null);
    if (reply?.ok) return location.reload();
  }
}
