// A double click on an action is one action. Its second click may land on anything that the first
// brought up.

const ACTIONS = "button[data-act], [data-set], .plot[data-tap], [data-submit] button";
// Safari on a phone counts no taps, so two this close in milliseconds and pixels are a double one.
const DOUBLE_TAP = {time: 300, distance: 24};
let touching = false;
let last = {count: 0};
let firstAction = null;

/** Which click in a row this is. One made with a key is 0. */
function countOf(event) {
  if (!touching || !event.detail) return event.detail;
  const near = Math.hypot(event.clientX - last.x, event.clientY - last.y) < DOUBLE_TAP.distance;
  return near && event.timeStamp - last.time < DOUBLE_TAP.time ? last.count + 1 : 1;
}

/** A name for what a click on `target` does, or null if it is no action. */
function actionOf(target) {
  const data = target.closest?.(ACTIONS)?.dataset;
  return data ? [data.act, data.with, data.set, data.tap].join() : null;
}

function isIgnored(event, count) {
  if (count < 2 || firstAction === null) return false;
  // Whoever goes on clicking one and the same button means to repeat it.
  return count === 2 || !event.target.closest("button") || actionOf(event.target) !== firstAction;
}

addEventListener("pointerdown", ({pointerType}) => (touching = pointerType === "touch"), true);

// A slider or a menu acts as soon as the mouse goes down.
addEventListener("mousedown", (event) => isIgnored(event, countOf(event)) && event.preventDefault(), true);

addEventListener("click", (event) => {
  const count = countOf(event);
  last = {x: event.clientX, y: event.clientY, time: event.timeStamp, count};
  if (count < 2) firstAction = actionOf(event.target);
  if (!isIgnored(event, count)) return;
  event.preventDefault();
  event.stopPropagation();
}, true);
