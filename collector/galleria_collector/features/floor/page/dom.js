// Small helpers. Text goes in only as text, so a name can never become markup.

export const byId = (id) => document.getElementById(id);

/** An element with classes and children. Children that are empty or false are left out. */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  element.append(...children.filter(Boolean));
  return element;
}

export function button(classes, onTap, ...children) {
  const element = make("button", classes, ...children);
  element.addEventListener("click", () => onTap(element));
  return element;
}

/** Hides the element while it has nothing to say. The same text is not written, and so not spoken, twice. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
  element.hidden = !text;
}

const drawnFrom = new WeakMap();

/** Draws an element's children again only when `facts` change, so that a thumb keeps its target. */
export function redraw(element, facts, children) {
  const key = JSON.stringify([document.documentElement.lang, facts]);
  if (drawnFrom.get(element) === key) return;
  drawnFrom.set(element, key);
  element.replaceChildren(...children().filter(Boolean));
}

export function empty(element) {
  drawnFrom.delete(element);
  element.replaceChildren();
}

/** Keeps one child for each item, in order. A child stays for as long as its item's key does. */
export function keepList(element, items, keyOf, create, update) {
  const before = new Map([...element.children].map((child) => [child.dataset.key, child]));
  const wanted = items.map((item) => {
    const child = before.get(keyOf(item)) ?? create(item);
    child.dataset.key = keyOf(item);
    update(child, item);
    return child;
  });
  const same = wanted.length === before.size && wanted.every((child, at) => child === element.children[at]);
  if (!same) element.replaceChildren(...wanted);
}
