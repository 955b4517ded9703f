// Turn what people do with controls into events.

import {act, idle, send} from "./exchange.js";

const SWEEP = 6000;
let held = null;
let playing = null;
let ticking = null;
let holding = false;

/** Whether a slider or a handle is being dragged, or a slider swept. */
export function moving() {
  return Boolean(held || playing || holding);
}

/** Say that a handle on a plot has been taken, or let go. */
export function hold(on) {
  holding = on;
}

function valueOf(input) {
  if (input.type !== "checkbox") return input.value;
  if (input.dataset.member) {
    const ticked = input.closest(".checklist").querySelectorAll(":checked");
    return [...ticked].map((box) => box.dataset.member).join();
  }
  return input.checked ? (input.dataset.on ?? "true") : (input.dataset.off ?? "false");
}

function sendValue(input, dragging) {
  const {key, act: action} = input.dataset;
  delete input.edited;
  if (input.type === "range") {
    input.setAttribute("aria-valuenow", input.value);
    input.closest(".control").querySelector(".number").value = input.value;
  }
  if (action) act(input, action, [key, valueOf(input)]);
  else send({set: {[key]: valueOf(input)}, dragging});
}

// Once the session has caught up, controls show its values, which undoes a refused change.
export function settleControls() {
  for (const input of document.querySelectorAll("[data-key][data-value]")) {
    if (input === held || input === playing?.slider || input.edited) continue;
    const value = input.dataset.value;
    if (input.type === "checkbox") input.checked = value === "true";
    else if (input.value !== value) input.value = value;
    if (input.type === "range" && input.ariaValueNow !== value) input.setAttribute("aria-valuenow", value);
  }
  const clock = document.querySelector("[data-tick]");
  if (clock && ticking === null) {
    ticking = setTimeout(() => {
      ticking = null;
      if (clock.isConnected && clock.dataset.tick && idle()) send({act: clock.dataset.tick});
    }, Number(clock.dataset.every));
  }
}

function stopPlaying() {
  if (!playing) return;
  const {slider, button} = playing;
  playing = null;
  button.removeAttribute("data-playing");
  if (slider.isConnected) sendValue(slider, false);
}

function play(button) {
  const slider = button.parentNode.querySelector("[type=range]");
  const [low, high] = [Number(slider.min), Number(slider.max)];
  const run = (playing = {slider, button});
  const start = performance.now() - ((slider.value - low) / (high - low)) * SWEEP;
  button.setAttribute("data-playing", "");
  const step = () => {
    if (playing !== run) return;
    if (!slider.isConnected) return stopPlaying();
    const before = slider.value;
    slider.value = low + (high - low) * (1 - Math.abs((((performance.now() - start) / SWEEP) % 2) - 1));
    if (slider.value !== before) sendValue(slider, true);
    requestAnimationFrame(step);
  };
  step();
}

document.addEventListener("pointerdown", ({target}) => {
  if (!target.closest("[data-play], .plot, .card-head")) stopPlaying();
  if (target.matches("[type=range][data-key]")) held = Object.assign(target, {moved: false});
});

for (const name of ["pointerup", "pointercancel"]) {
  document.addEventListener(name, () => {
    // A slider that is let go where it started fires no change of its own.
    if (held?.moved) sendValue(held, false);
    held = null;
  });
}

document.addEventListener("input", ({target}) => {
  if (!target.dataset.key) return;
  if (target.type === "range") sendValue(Object.assign(target, {moved: true}), target === held);
  else if (target.type === "text") target.edited = true;
});

document.addEventListener("change", ({target}) => {
  if (target.dataset.key && target.type !== "range") sendValue(target, false);
});

document.addEventListener("focusout", ({target}) => delete target.edited);

document.addEventListener("keydown", (event) => {
  const {target, key} = event;
  if (key === "Escape" || (target.dataset?.key && key !== "Tab")) stopPlaying();
  if (target.dataset?.step && (key === "ArrowUp" || key === "ArrowDown") && target.value) {
    event.preventDefault();
    const typed = Number(target.value.replace(",", "."));
    const from = Number.isFinite(typed) ? typed : Number(target.dataset.value);
    const moved = from + (key === "ArrowUp" ? 1 : -1) * target.dataset.step;
    target.value = Number(moved.toPrecision(12));
    sendValue(target, false);
  }
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button, a[data-set]");
  if (!button || (button.matches("a") && (event.ctrlKey || event.metaKey || event.shiftKey))) return;
  const {set, act: action, local} = button.dataset;
  const wasPlaying = playing?.button === button;
  if (!local) stopPlaying();
  if (set) {
    event.preventDefault();
    send({set: JSON.parse(set)});
  } else if (action) {
    act(button, action, JSON.parse(button.dataset.with ?? "[]"), {button: true});
  } else if ("play" in button.dataset && !wasPlaying) {
    play(button);
  }
});

// A form calls its action with the text of each of its fields.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.submit) return;
  event.preventDefault();
  act(form, form.dataset.submit, [...form.querySelectorAll("input")].map(({value}) => value));
});

for (const name of ["pointerover", "focusin"]) {
  document.addEventListener(name, ({target}) => {
    const text = target.closest("#sidebar [data-help]")?.dataset.help;
    const line = document.getElementById("help");
    if (!held && (text || !target.closest("#sidebar")) && line.textContent !== (text ?? "")) {
      line.textContent = text ?? "";
    }
  });
}
