// Notice when a host that is reached over a network has stopped answering, and say so.

import {connect, ping, receive} from "./exchange.js";
import {notify} from "./notices.js";

const SLOW = 6000;
const QUIET = 15000;

/**
 * `connect` through `carry`, and return `receive`, for the host's frames, and `stop`. A late answer
 * gets the message `late`, and `giveUp` is called once it is `patience` milliseconds late.
 */
export function connectWatched(carry, {late, giveUp, patience, query, token}) {
  let timers = [];
  let message = null;
  const plan = (...steps) => {
    timers.forEach(clearTimeout);
    timers = steps.filter(([step]) => step).map(([step, delay]) => setTimeout(step, delay));
  };
  const expectAnswer = () => plan([() => (message = notify(late, "error", 0)), SLOW], [giveUp, patience]);
  connect((text) => (expectAnswer(), carry(text)), query, token);
  const watched = (text, block) => {
    message?.remove();
    if (receive(text, block)) expectAnswer();
    else plan([ping, QUIET]);
  };
  return {receive: watched, stop: plan};
}
