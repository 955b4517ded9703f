// The Lab host: this page is in a frame of lab-component.js, which reaches Python.

import {start} from "../app.js";
import {idle, onFrame, ping} from "../exchange.js";
import {bytesOf} from "../frames.js";
import {notify} from "../notices.js";
import {findPlotlyWith} from "../solid.js";
import {connectWatched} from "../watchdog.js";

const ASK_FOR_NEWS = 200;

// One session feeds one page, so the copy that was shown last takes over.
function standAside() {
  document.documentElement.dataset.lost = "true";
  const message = notify("This Lab is now showing somewhere else.", "note", 0);
  const button = Object.assign(document.createElement("button"), {textContent: "Use it here"});
  message.appendChild(button).onclick = () => frameElement.toPython({wants: "page"});
}

export function run() {
  if (!start(null)) return;
  let first = true;
  let timer = null;
  const carry = (text) => {
    frameElement.toPython({text, first});
    first = false;
  };
  const late = "Python is busy or has stopped. The Lab goes on when it answers.";
  const {receive, stop} = connectWatched(carry, {late, query: null});
  let takePlotly = null;
  findPlotlyWith(async () => {
    const source = await new Promise((resolve) => {
      takePlotly = resolve;
      frameElement.toPython({wants: "plotly"});
    });
    return URL.createObjectURL(new Blob([source], {type: "text/javascript"}));
  });
  frameElement.fromPython = (message) => {
    if (message?.plotly) return takePlotly(message.plotly);
    if (message) return receive(message.frame[0], bytesOf(message.frame[1]));
    if (!document.documentElement.dataset.live || document.documentElement.dataset.lost) return;
    stop();
    standAside();
  };
  onFrame(() => {
    clearTimeout(timer);
    if (idle() && document.querySelector(".busy")) timer = setTimeout(ping, ASK_FOR_NEWS);
  });
}
