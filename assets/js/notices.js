// Messages that the browser shows by itself.

/** Show a `note` or an `error` for some seconds, or with 0 until it is removed or replaced. */
export function notify(text, kind = "note", seconds = 6) {
  const message = Object.assign(document.createElement("div"), {className: `message ${kind}`});
  message.appendChild(document.createElement("p")).textContent = text;
  document.getElementById("local").replaceChildren(message);
  if (seconds) setTimeout(() => message.remove(), 1000 * seconds);
  return message;
}
