// Bring an element up to date with new HTML, keeping focus, drags, open folds and plots in place.

const LOCAL_ATTRIBUTES = new Set(["open", "data-enlarged", "data-playing", "data-spotlit"]);

function identity(node) {
  return node.nodeType === Node.ELEMENT_NODE ? `${node.tagName} ${node.dataset?.id ?? ""}` : node.nodeName;
}

export function morphAttributes(old, fresh) {
  for (const {name} of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && !LOCAL_ATTRIBUTES.has(name)) old.removeAttribute(name);
  }
  for (const {name, value} of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

function morphNode(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeType !== Node.ELEMENT_NODE) {
    old.nodeValue = fresh.nodeValue;
    return;
  }
  morphAttributes(old, fresh);
  if (!old.matches(".plot, .pictures")) morphChildren(old, fresh);
}

function morphChildren(parent, fresh) {
  let cursor = parent.firstChild;
  for (const wanted of [...fresh.childNodes]) {
    const name = identity(wanted);
    let match = cursor;
    while (match && identity(match) !== name) match = wanted.dataset?.id ? match.nextSibling : null;
    if (!match) {
      parent.insertBefore(wanted, cursor);
      continue;
    }
    while (cursor !== match) {
      cursor = cursor.nextSibling;
      cursor.previousSibling.remove();
    }
    cursor = match.nextSibling;
    morphNode(match, wanted);
  }
  while (cursor) {
    const next = cursor.nextSibling;
    cursor.remove();
    cursor = next;
  }
}

export function parsed(html) {
  return Object.assign(document.createElement("template"), {innerHTML: html}).content;
}

export function morph(element, html) {
  morphChildren(element, parsed(html));
}
