"""What a window shows at a glance: how many controls, what is cut off, and what is in view."""

_HELPERS = """
  const shown = (element) => element.checkVisibility({visibilityProperty: true})
    && !element.closest(".unseen, .summary, .skip, #backstage, .as-unseen");
  const name = (element) => `${element.localName}.${element.className} `
    + (element.ariaLabel ?? element.textContent).trim().slice(0, 50);
  const reached = (element, x, y) => element.contains(document.elementFromPoint(x, y));
"""
_CONTROLS = """() => {
  const all = document.querySelectorAll("a[href], button, input, select, summary, .handle");
  return [...all].filter(shown).filter((element) => {
    const {left, top, width, height} = element.getBoundingClientRect();
    return reached(element, left + width / 2, top + height / 2);
  }).map(name);
}"""
_CLIPPED = """() => {
  const found = [];
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth + 1) {
    found.push("the window scrolls sideways");
  }
  for (const element of [...document.querySelectorAll("body *")].filter(shown)) {
    if (element.closest(".plot, select, input")) continue;
    const {overflowX, overflowY} = getComputedStyle(element);
    const box = element.getBoundingClientRect();
    const wide = overflowX !== "visible" && element.scrollWidth > element.clientWidth + 1;
    const tall = overflowY === "hidden" && element.scrollHeight > element.clientHeight + 1;
    const card = element.parentNode.closest(".card, .stats")?.getBoundingClientRect();
    const spills = card && box.width && box.right > card.right + 1;
    if (wide || tall || spills) found.push(name(element));
  }
  return found;
}"""
_IN_VIEW = """(element) => {
  const {left, top, bottom, width} = element.getBoundingClientRect();
  return [top + 2, bottom - 2].every((y) => reached(element, left + width / 2, y));
}"""
_BARS = """() => [...document.querySelectorAll("#header, #room-bar, .topic-bar")]
  .filter(shown).reduce((sum, bar) => sum + bar.getBoundingClientRect().height, 0)"""

SCREENS = {
    "laptop": {"width": 1366, "height": 768},
    "phone": {"width": 390, "height": 740, "has_touch": True, "is_mobile": True},
    "projector": {"width": 1920, "height": 1080},
    "zoomed": {"width": 911, "height": 512, "device_scale_factor": 1.5},
}
"""The last is the laptop's at 150 % zoom. A projector's link also needs ``projector=true``."""


def _with_helpers(function):
    return f"(element) => {{{_HELPERS} return ({function})(element);}}"


def controls_in_view(app):
    """The controls and handles that can be clicked without scrolling or unfolding."""
    return app.page.evaluate(_with_helpers(_CONTROLS))


def clipped(app):
    """Whatever is cut off, spills out of its card, or scrolls sideways."""
    return app.page.evaluate(_with_helpers(_CLIPPED))


def in_view(locator):
    """Whether an element can be seen from top to bottom, with nothing over it."""
    return locator.evaluate(_with_helpers(_IN_VIEW))


def bars_share(app):
    """The share of the window's height that its bars of tabs and buttons take."""
    return app.page.evaluate(_with_helpers(_BARS)) / app.page.viewport_size["height"]
