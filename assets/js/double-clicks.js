// A double click is one action. Its second click may land on a button that the first brought up.

const ACTIONS = "[data-act], [data-set], .plot[data-tap], [data-submit] button";
// Safari on a phone counts no taps, so two this close in milliseconds and pixels are a double one.
const DOUBLE_TAP = {time: 300, distance: 24};
let touching = false;
let last = null;

function countOf(event) {
  if (!touching || !event.detail || !last) return event.detail;
  const near = Math.hypot(event.clientX - last.x, event.clientY - last.y) < DOUBLE_TAP.distance;
  return near && event.timeStamp - last.time < DOUBLE_TAP.time ? last.count + 1 : 1;
}

addEventListener("pointerdown", ({pointerType}) => (touching = pointerType === "touch"), true);

addEventListener("click", (event) => {
  const target = event.target.closest?.(ACTIONS);
  const count = countOf(event);
  const action = target?.matches("button[data-act]") ? target.dataset.act + target.dataset.with : null;
  const first = count > 1 ? last?.first : action;
  last = {x: event.clientX, y: event.clientY, time: event.timeStamp, count, first};
  // Whoever goes on clicking one and the same button means to repeat it.
  const repeating = count > 2 && action !== null && action === first;
  if (count < 2 || repeating || !target || target.matches("input, select")) return;
  event.preventDefault();
  event.stopPropagation();
}, true);
