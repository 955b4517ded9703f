// More stays as this browser last left it. While it is open, the session draws its pages in detail.

import {send} from "./exchange.js";
import {ifAllowed} from "./storage.js";

// The key ends in the version of what it holds.
const KEY = "cwdlab.more.1";
const known = new WeakSet();
let toldSession = null;
let wanted = ifAllowed(() => localStorage.getItem(KEY)) === "open";

function tell() {
  send({act: "more", with: [wanted], unasked: true, newest: "more"});
}

/** Open a More that is new on the page, if it was left open, and tell a new `session` so. */
export function showMore(session) {
  const fold = document.querySelector("details.more");
  if (fold && !known.has(fold)) {
    known.add(fold);
    fold.open = wanted;
  }
  if (session !== toldSession && wanted) tell();
  toldSession = session;
}

document.addEventListener("click", ({target}) => {
  const fold = target.closest(".more > summary")?.parentNode;
  if (!fold) return;
  // The fold turns after this click has been handled.
  wanted = !fold.open;
  ifAllowed(() => localStorage.setItem(KEY, wanted ? "open" : "closed"));
  tell();
});
