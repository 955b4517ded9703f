// The menus of the top bar and of a page. One is open at a time, and it closes once something in it is chosen.

function closeMenus(except = null) {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu.open = false;
  }
}

/** Offer a button for each picture that the page is showing. */
function listPictures(list) {
  const cards = document.querySelectorAll("#main .card:has(> .plot)");
  const buttons = [...cards].map((card) => {
    const button = Object.assign(document.createElement("button"), {type: "button", textContent: card.ariaLabel});
    Object.assign(button.dataset, {local: "save", card: card.dataset.id});
    return button;
  });
  const heading = Object.assign(document.createElement("h2"), {className: "group", textContent: "Save a picture"});
  list.replaceChildren(...(buttons.length ? [heading, ...buttons] : []));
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
