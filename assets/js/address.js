// The address holds the whole state. Each page and each lesson step is one entry of the history.

import {frames, idle, send} from "./exchange.js";
import {notify} from "./notices.js";

// A page that is embedded in another has no address of its own.
const embedded = location.protocol === "about:";
// Safari refuses more than 100 addresses in 10 seconds, which a held key would reach.
const LEAST_GAP = 125;
let query = location.search.slice(1);
let place = null;
let returning = false;
let timer = null;
let written = -Infinity;
/** Whether the address is about to catch up with a page that has come to rest. */
export let addressDue = false;

export function writeAddress() {
  clearTimeout(timer);
  [timer, addressDue] = [null, false];
  if (embedded || returning || location.search.slice(1) === query) return;
  history.replaceState(null, "", `?${query}`);
  written = performance.now();
}

export function showAddress(next, moving) {
  // Until a session has answered, the page may not be the one that the address asks for.
  if (!frames() || (returning && !idle())) return;
  if (!embedded && !returning && place !== null && next.place !== place) {
    writeAddress();
    history.pushState(null, "", `?${next.query}`);
  }
  returning = false;
  ({query, place} = next);
  // Browsers refuse an address that is rewritten many times a second.
  if (moving || !idle()) {
    timer ??= setTimeout(writeAddress, 500);
  } else if (!addressDue && location.search.slice(1) !== query) {
    // A new address is as much work for the browser as the plots are, so they are painted first.
    clearTimeout(timer);
    const delay = Math.max(40, written + LEAST_GAP - performance.now());
    [timer, addressDue] = [setTimeout(writeAddress, delay), true];
  }
}

addEventListener("popstate", () => {
  if (location.search.slice(1) === query && !returning) return;
  returning = true;
  send({back: location.search.slice(1), newest: "back"});
});

export async function copyLink(button) {
  writeAddress();
  const link = embedded ? `?${query}` : location.href;
  let copied = await navigator.clipboard?.writeText(link).then(() => true, () => false);
  if (!copied) {
    // A class reaches the app over plain HTTP, where the clipboard interface is withheld.
    const field = Object.assign(document.createElement("textarea"), {className: "unseen", value: link});
    document.body.appendChild(field).select();
    copied = document.execCommand("copy");
    field.remove();
    button.focus();
  }
  const done = embedded ? "Settings copied. Put them after the address of any cwdlab." : "Link copied.";
  const lacking = document.documentElement.dataset.own === "true"
    ? " It cannot carry your uploaded stems or a long boundary: to share those, save this stand and design from the Share menu."
    : "";
  const byHand = embedded ? `Copy these settings: ${link}` : "Copy the link from the address bar.";
  notify((copied ? done : byHand) + lacking, "note", lacking || embedded ? 12 : 3);
}
