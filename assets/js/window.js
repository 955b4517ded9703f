// The window around the views: its title, its attributes, an enlarged card and the lesson's spotlight.

const root = document.documentElement;

export function showWindow({title, data}) {
  if (document.title !== title) document.title = title;
  if (root.dataset.page !== data.page) scrollTo(0, 0);
  for (const [name, value] of Object.entries(data)) {
    if (root.dataset[name] !== value) root.dataset[name] = value;
  }
  spotlight(data.spotlight.split(","));
}

// Point at the controls that a lesson's step asks for.
function spotlight(keys) {
  for (const control of document.querySelectorAll(".control")) {
    const lit = keys.includes(control.dataset.id);
    if (lit === control.hasAttribute("data-spotlit")) continue;
    control.toggleAttribute("data-spotlit", lit);
    if (!lit) continue;
    for (const fold of document.querySelectorAll("details")) fold.open ||= fold.contains(control);
    control.scrollIntoView({block: "nearest"});
  }
}

export function enlarge(card) {
  const was = card?.hasAttribute("data-enlarged");
  document.querySelector("[data-enlarged]")?.removeAttribute("data-enlarged");
  if (card && !was) card.setAttribute("data-enlarged", "");
}

document.addEventListener("keydown", ({key}) => key === "Escape" && enlarge(null));
