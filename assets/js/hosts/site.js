// The site host: Python runs in a worker, which assets/js/site/early.js has already started.

import {writeAddress} from "../address.js";
import {start} from "../app.js";
import {connect, receive} from "../exchange.js";
import {notify} from "../notices.js";

const root = document.documentElement;
const starting = document.querySelector(".starting");

/** What to say of each obstacle that site/early.js can find. */
const OBSTACLES = {
  disk:
    "A browser cannot start Python from a file on disk, so the controls do nothing here. Put this folder on " +
    "a web host, or build it with “cwdlab site --serve” and open the address that it prints.",
  sandbox:
    "This page is in a sandboxed frame, where Python cannot start, so the controls do nothing here. " +
    `Open it in a tab of its own: ${location.href}`,
  webAssembly:
    "Python needs WebAssembly, which is off in this browser, so the controls do nothing here. " +
    "On an iPhone, iPad or Mac, Lockdown Mode turns it off.",
};

function failed(reason) {
  const live = root.dataset.live;
  if (live) writeAddress();
  starting.remove();
  root.dataset.lost = "true";
  const what = live ? "Python has stopped. Reload the page; your settings are safe." : "Python could not start.";
  notify(`${what} ${reason}`, "error", 0);
}

/** Why the worker's `script` did not load. The browser gives no reason, so this asks the host. */
async function whyNotLoaded(script) {
  // "reload" also replaces a wrong copy in the browser's cache, so that the next try can work.
  const reply = await fetch(script, {cache: "reload"}).catch(() => null);
  const type = reply?.headers.get("Content-Type") ?? "an unknown type";
  if (!reply || reply.status >= 500 || type.includes("javascript")) return "Reload the page to try again.";
  if (!reply.ok || type.includes("html")) return `The web host lacks ${script}. The site's whole folder must be copied to it.`;
  return (
    `The web host sends scripts as ${type}, and browsers run only text/javascript. ` +
    "To try a site on your own computer, build it with “cwdlab site --serve”."
  );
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

export function run(first) {
  const {same, script, offline, obstacle, worker, unread} = globalThis.cwdlabSite;
  if (!same) for (const id of ["sidebar", "main"]) document.getElementById(id).replaceChildren();
  if (!start(same ? first : null)) return starting.remove();
  if (obstacle) {
    starting.remove();
    return notify(OBSTACLES[obstacle], "error", 0);
  }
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
    if (!data && !message) whyNotLoaded(script).then(failed);
    else if (!data || data.failed) failed(data?.failed ?? message);
    else if (data.ready) connect(carrier(worker));
    else if (!data.frame) starting.querySelector("progress").value = data.progress;
    else {
      if (starting.isConnected) arrive();
      receive(...data.frame);
    }
  };
  worker.onmessage = worker.onerror = hear;
  unread.forEach(hear);
}
