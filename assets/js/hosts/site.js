// The site host: Python runs in a worker, which assets/js/site/early.js has already started.

import {writeAddress} from "../address.js";
import {start} from "../app.js";
import {connect, receive} from "../exchange.js";
import {notify} from "../notices.js";

const root = document.documentElement;
const FROM_DISK =
  "A browser cannot start Python from a file on disk, so the controls do nothing here. Put this folder on " +
  "a web host, or run “python -m http.server” in it and open the address that it prints.";

function showStarting() {
  const box = Object.assign(document.createElement("div"), {className: "busy starting"});
  const bar = Object.assign(document.createElement("progress"), {value: 0, ariaLabel: "Progress"});
  box.append(root.dataset.elsewhere ? "Starting Python to open this link…" : "Starting Python in your browser…", bar);
  document.getElementById("progress").before(box);
  return box;
}

function failed(reason) {
  const live = root.dataset.live;
  if (live) writeAddress();
  document.querySelector(".starting")?.remove();
  root.dataset.lost = "true";
  const what = live ? "Python has stopped. Reload the page; your settings are safe." : "Python could not start. Reload the page to try again.";
  notify(`${what} ${reason ?? ""}`, "error", 0);
}

/** Carries messages to the worker, and tells it of each even while it is busy: see site/slices.js. */
function carrier(worker) {
  let token = "";
  return (text) => {
    URL.revokeObjectURL(token);
    token = URL.createObjectURL(new Blob());
    worker.postMessage({text, token});
  };
}

async function keepOffline(script) {
  try {
    const registration = await navigator.serviceWorker.register(script, {updateViaCache: "none"});
    await navigator.serviceWorker.ready;
    root.dataset.offline = "ready";
    await registration.update();
  } catch {
    // Plain HTTP allows no service worker, and offline there is no newer one. The site still works.
  }
}

function repeatEarlyMoves(site) {
  const {moves} = site;
  site.moves = null;
  for (const {type, target} of moves) {
    if (type !== "click" || target.closest("button")) target.dispatchEvent(new Event(type, {bubbles: true}));
  }
}

export function run({first, offline}) {
  const {same, worker, unread} = globalThis.cwdlabSite;
  if (!same) for (const id of ["sidebar", "main"]) document.getElementById(id).replaceChildren();
  if (!start(same ? first : null)) return;
  if (!worker) return notify(FROM_DISK, "error", 0);
  const starting = showStarting();
  // A move is kept for when Python is there. Until then the figures do not answer it.
  const behind = ({target}) => target.dataset.key && (root.dataset.behind = "true");
  addEventListener("input", behind);
  repeatEarlyMoves(globalThis.cwdlabSite);
  const arrive = () => {
    removeEventListener("input", behind);
    starting.remove();
    delete root.dataset.elsewhere;
    delete root.dataset.behind;
    setTimeout(keepOffline, 500, offline);
  };
  const hear = ({data, message}) => {
    if (!data || data.failed) failed(data?.failed ?? message);
    else if (data.ready) connect(carrier(worker));
    else if (!data.frame) starting.lastChild.value = data.progress;
    else {
      if (starting.isConnected) arrive();
      receive(...data.frame);
    }
  };
  worker.onmessage = worker.onerror = hear;
  unread.forEach(hear);
}
