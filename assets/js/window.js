// The address, messages, downloads and the buttons that need no server.

let query = location.search.slice(1);
let addressTimer = null;

function writeAddress() {
  clearTimeout(addressTimer);
  addressTimer = null;
  if (location.search.slice(1) !== query) history.replaceState(null, "", `?${query}`);
}

function showWindow({title, data, query: next}) {
  if (document.title !== title) document.title = title;
  if (root.dataset.page !== data.page) scrollTo(0, 0);
  for (const [name, value] of Object.entries(data)) {
    if (root.dataset[name] !== value) root.dataset[name] = value;
  }
  query = next;
  // Browsers refuse an address that is rewritten many times a second.
  if (held || playing) addressTimer ??= setTimeout(writeAddress, 500);
  else if (idle()) writeAddress();
  spotlight(data.spotlight.split(","));
}

// Point at the controls that a lesson's step asks for.
function spotlight(keys) {
  for (const control of document.querySelectorAll(".control")) {
    const lit = keys.includes(control.dataset.id);
    if (lit === control.hasAttribute("data-spotlit")) continue;
    control.toggleAttribute("data-spotlit", lit);
    if (!lit) continue;
    control.closest("details")?.setAttribute("open", "");
    control.scrollIntoView({block: "nearest"});
  }
}

function notify(text, kind = "note", seconds = 6) {
  const message = Object.assign(document.createElement("div"), {className: `message ${kind}`});
  message.appendChild(document.createElement("p")).textContent = text;
  document.getElementById("local").replaceChildren(message);
  if (seconds) setTimeout(() => message.remove(), 1000 * seconds);
}

function download(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function printPage(html) {
  document.getElementById("printer")?.remove();
  const frame = Object.assign(document.createElement("iframe"), {id: "printer", title: "Print", srcdoc: html});
  frame.onload = () => frame.contentWindow.print();
  document.getElementById("backstage").append(frame);
}

async function copyLink(button) {
  writeAddress();
  let copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  if (!copied) {
    // A class reaches the app over plain HTTP, where the clipboard interface is withheld.
    const field = Object.assign(document.createElement("textarea"), {className: "unseen", value: location.href});
    document.body.appendChild(field).select();
    copied = document.execCommand("copy");
    field.remove();
    button.focus();
  }
  const lacking = root.dataset.own === "true"
    ? " It cannot carry your uploaded stems: to share those, save a scenario file on the Field data page."
    : "";
  notify((copied ? "Link copied." : "Copy the link from the address bar.") + lacking, "note", lacking ? 12 : 3);
}

const EFFECTS = {
  download: ({name, data}) => download(name, new Blob([data])),
  print: ({html}) => printPage(html),
  solid: showSolid,
  focus: ({selector}) => document.querySelector(selector)?.focus(),
};

const LOCAL = {
  link: copyLink,
  glossary: () => document.getElementById("glossary").showModal(),
  dismiss: () => send({act: "dismiss"}),
  enlarge: (button) => enlarge(button.closest(".card")),
  save: (button) => saveImage(button.closest(".card")),
};

document.addEventListener("keydown", ({key}) => {
  if (key !== "Escape") return;
  enlarge(null);
  document.querySelector(".menu[open]")?.removeAttribute("open");
});

document.addEventListener("pointerdown", ({target}) => {
  if (!target.closest(".menu")) document.querySelector(".menu[open]")?.removeAttribute("open");
});
