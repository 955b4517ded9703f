// What every host's page does: show frames, and answer the buttons that need no session.

import "./answers.js";
import "./double-clicks.js";
import "./gestures.js";
import "./meanings.js";
import "./menus.js";
import "./pointer.js";
import "./uploads.js";
import {addressDue, copyLink, showAddress} from "./address.js";
import {shortcuts, tuneBokeh} from "./bokeh-internals.js";
import {moving, settleControls} from "./controls.js";
import {download, printPage} from "./downloads.js";
import {begin, frames, idle, onFrame, send} from "./exchange.js";
import {filesBusy, serveFiles} from "./kept-files.js";
import {showMore} from "./more.js";
import {notify} from "./notices.js";
import {showPlots} from "./plots.js";
import {savePicture} from "./save-picture.js";
import {showSlot} from "./slots.js";
import {showSolid} from "./solid.js";
import {writeRecords} from "./storage.js";
import {enlarge, showWindow} from "./window.js";

/** What a session can have the browser do once, by `Services.effect`. */
const EFFECTS = {
  download: ({name, data}) => download(name, new Blob([data])),
  print: ({html}) => printPage(html),
  picture: savePicture,
  solid: showSolid,
  focus: ({selector}) => document.querySelector(selector)?.focus(),
};

/** What a button's `data-local` can name. */
const LOCAL = {
  link: copyLink,
  glossary: () => document.getElementById("glossary").showModal(),
  dismiss: () => send({act: "dismiss"}),
  enlarge: (button) => enlarge(button.closest(".card")),
  save: ({dataset: {card, ending}}) => send({act: "save_view", with: [card, ending]}),
};

function show(frame) {
  writeRecords(frame.stores);
  serveFiles(frame.stores);
  for (const [name, content] of Object.entries(frame.slots)) showSlot(name, content);
  showMore(frame.session);
  showAddress(frame.window, moving());
  showWindow(frame.window);
  showPlots(frame);
  for (const effect of frame.effects) EFFECTS[effect.effect](effect);
  if (idle()) settleControls();
}

document.addEventListener("click", ({target}) => {
  const button = target.closest("button[data-local]");
  if (button) LOCAL[button.dataset.local](button);
});

/** Start the page with the frame that came in it, if any. BokehJS must have loaded. */
export function start(first) {
  if (!globalThis.Bokeh) {
    notify("The script that draws the plots did not load. Reload the page to try again.", "error", 0);
    return false;
  }
  globalThis.cwdlab = {idle: () => idle() && !addressDue && !filesBusy(), frames, shortcuts};
  tuneBokeh();
  onFrame(show);
  if (first) begin(...first);
  return true;
}
