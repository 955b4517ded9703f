// Say what a symbol or a headline figure means, beside it: under a pointer, a finger or the focus.

const tip = Object.assign(document.createElement("p"), {className: "meaning", ariaHidden: "true"});
let explained = null;

function show(element) {
  explained = element;
  if (!element) return tip.remove();
  tip.textContent = element.dataset.means ?? element.title;
  document.body.append(tip);
  const {left, width, top, bottom} = element.getBoundingClientRect();
  const x = Math.max(4, Math.min(left + (width - tip.offsetWidth) / 2, innerWidth - tip.offsetWidth - 4));
  const y = top > tip.offsetHeight + 60 ? top - tip.offsetHeight - 6 : bottom + 6;
  tip.style.translate = `${x}px ${y}px`;
}

// A mouse gets a figure's title from the browser, and a finger does not.
document.addEventListener("pointerover", ({target, pointerType}) => {
  const pointed = target.closest(pointerType === "touch" ? "[data-means], .stat[title]" : "[data-means]");
  show(pointed ?? document.querySelector("[data-means]:focus-visible"));
});
document.addEventListener("focusin", ({target}) => target.matches(":focus-visible") && show(target.closest("[data-means]")));
document.addEventListener("keydown", ({key}) => key === "Escape" && show(null));
// A symbol that takes the focus is scrolled into view, so its meaning has to move with it.
document.addEventListener("scroll", () => show(explained?.matches(":hover, :focus-visible") ? explained : null), true);
