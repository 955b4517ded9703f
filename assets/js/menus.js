// The menus of the top bar and of a page. One is open at a time, and it closes once something in it is chosen.

function closeMenus(except = null) {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

const ENDINGS = {
  svg: "A drawing that stays sharp at any size, with text that can be edited.",
  png: "A picture of 2,400 pixels or more across.",
  csv: "The numbers that it shows, for a spreadsheet.",
};

/** A view's title, and a button for each kind of file. */
function savingRow(card) {
  const title = card.dataset.title ?? card.ariaLabel;
  const buttons = Object.entries(ENDINGS).map(([ending, help]) => {
    const kind = ending.toUpperCase();
    const words = {textContent: kind, title: help, ariaLabel: `${title}, as ${kind}`};
    const button = Object.assign(document.createElement("button"), {type: "button", ...words});
    Object.assign(button.dataset, {local: "save", card: card.dataset.view ?? card.dataset.id, ending});
    return button;
  });
  const row = document.createElement("p");
  row.append(Object.assign(document.createElement("span"), {textContent: title}), ...buttons);
  return row;
}

/** Offer each picture and table that the page is showing. */
function listPictures(list) {
  const rows = [...document.querySelectorAll("#main .card:has(> .plot), #main [data-view]:has(table)")].map(savingRow);
  const heading = Object.assign(document.createElement("h2"), {className: "group", textContent: "Save a picture"});
  list.replaceChildren(...(rows.length ? [heading, ...rows] : []));
}

document.addEventListener("click", ({target}) => {
  const menu = target.closest(".menu");
  if (!menu) return;
  if (target.closest("summary")) {
    closeMenus(menu);
    menu.querySelectorAll(".pictures").forEach(listPictures);
  } else if (target.closest("a, button") && !target.closest("#header .control")) {
    closeMenus();
  }
});

document.addEventListener("pointerdown", ({target}) => closeMenus(target.closest(".menu")));
document.addEventListener("keydown", ({key}) => key === "Escape" && closeMenus());
