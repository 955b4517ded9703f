// Notice when a host that is reached over a network has stopped answering, and say so.

import {connect, ping, receive} from "./exchange.js";
import {notify} from "./notices.js";

const SLOW = 6000;
const QUIET = 15000;

/**
 * `connect` through `carry`, and return the function that takes the host's frames. A late answer
 * gets the message `late`, and `giveUp` is called once it is `patience` milliseconds late.
 */
export function connectWatched(carry, {late, giveUp, patience, query}) {
  let timers = [];
  let message = null;
  const plan = (...steps) => {
    timers.forEach(clearTimeout);
    timers = steps.filter(([step]) => step).map(([step, delay]) => setTimeout(step, delay));
  };
  const expectAnswer = () => plan([() => (message = notify(late, "error", 0)), SLOW], [giveUp, patience]);
  connect((text) => (expectAnswer(), carry(text)), query);
  return (text, block) => {
    message?.remove();
    if (receive(text, block)) expectAnswer();
    else plan([ping, QUIET]);
  };
}
