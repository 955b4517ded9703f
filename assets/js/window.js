// The window around the views: its title, its attributes, the menu and the lesson's spotlight.

const root = document.documentElement;
let tabShown = null;

export function showWindow({title, data}) {
  if (document.title !== title) document.title = title;
  if (root.dataset.page !== data.page) scrollTo(0, 0);
  if (tabShown !== data.page) showTab(data.page);
  for (const [name, value] of Object.entries(data)) {
    if (root.dataset[name] !== value) root.dataset[name] = value;
  }
  spotlight(data.spotlight.split(","));
}

// A phone has room for only some of the tabs.
function showTab(page) {
  tabShown = page;
  const tab = document.querySelector("#header nav [aria-current]");
  if (!tab) return;
  const [own, all] = [tab, tab.closest("nav")].map((element) => element.getBoundingClientRect());
  tab.closest("nav").scrollBy((own.left + own.right - all.left - all.right) / 2, 0);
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

export function enlarge(card) {
  const was = card?.hasAttribute("data-enlarged");
  document.querySelector("[data-enlarged]")?.removeAttribute("data-enlarged");
  if (card && !was) card.setAttribute("data-enlarged", "");
}

document.addEventListener("keydown", ({key}) => {
  if (key !== "Escape") return;
  enlarge(null);
  document.querySelector(".menu[open]")?.removeAttribute("open");
});

document.addEventListener("pointerdown", ({target}) => {
  if (!target.closest(".menu")) document.querySelector(".menu[open]")?.removeAttribute("open");
});
