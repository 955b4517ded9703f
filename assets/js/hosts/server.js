// The server host: messages and frames travel on the websocket of a Bokeh session.
// See dashboard/hosts/server/sockets.py.

import {writeAddress} from "../address.js";
import {start} from "../app.js";
import {shareSocket} from "../bokeh-internals.js";
import {notify} from "../notices.js";
import {connectWatched} from "../watchdog.js";

const root = document.documentElement;
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
// It outlasts the browser, and any room.
const COOKIE_SECONDS = 24 * 3600;
const FRAMES_A_RECEIPT = 2;
let leaving = false;

/** The random cookie by which the server knows this browser, in its room, after a reload or a restart. */
function token() {
  const fresh = () => Array.from(crypto.getRandomValues(new Uint8Array(32)), (byte) => (byte % 16).toString(16)).join("");
  const kept = () => document.cookie.match(/(?:^|; )cwdlab=(\w{32})(?:;|$)/)?.[1];
  const value = kept() ?? fresh();
  document.cookie = `cwdlab=${value}; SameSite=Strict; path=/; max-age=${COOKIE_SECONDS}`;
  // A frame in another site's page cannot keep it. A room's line then says so.
  root.toggleAttribute("data-no-cookie", kept() !== value);
  return value;
}

/** What is still there if the server does not come back. */
function whatIsSafe() {
  if (document.querySelector("#room-bar .teacher")) {
    return "If the server has stopped, the room has ended. This browser has its results: start cwdlab again to download them.";
  }
  if (document.querySelector("#room-bar .student")) return "You keep your place in the room, unless the server has stopped.";
  return "Your settings are safe.";
}

/** Start talking through `socket`. Returns the function that takes the server's messages. */
function connect(socket) {
  let unacknowledged = 0;
  const carry = (text) => {
    unacknowledged = 0;
    socket.send(`cwdlab ${text}`);
  };
  const {receive} = connectWatched(carry, {
    late: "The server is slow to answer. Still waiting; your settings are safe.",
    giveUp: recover,
    patience: 25000,
    token: token(),
  });
  // A message is a frame's JSON, a zero byte and its block. An empty one means that the session is lost.
  return (message) => {
    const end = new Uint8Array(message).indexOf(0);
    if (end < 0) return recover();
    // The server holds news back from a page that has stopped reading: see server/running.py.
    if (++unacknowledged === FRAMES_A_RECEIPT) carry("seen");
    receive(new TextDecoder().decode(message.slice(0, end)), message.slice(end + 1));
  };
}

// The address holds the whole state, so a reload is a recovery.
async function recover() {
  // Some browsers close the connection just before they say that the page is going.
  await pause(300);
  if (leaving || root.dataset.lost) return;
  root.dataset.lost = "true";
  writeAddress();
  const probe = document.querySelector("script[src*='bokeh']").src;
  for (;;) {
    notify(`The connection dropped. Trying again. ${whatIsSafe()}`, "error", 0);
    await pause(1000);
    const asked = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5000)};
    const reply = await fetch(probe, asked).catch(() => null);
    if (reply?.ok) return location.reload();
  }
}

export function run(first) {
  if (!start(first)) return;
  shareSocket(connect);
  addEventListener("cwdlab-lost", recover);
  addEventListener("pagehide", () => (leaving = true));
  addEventListener("pageshow", ({persisted}) => persisted && location.reload());
}
