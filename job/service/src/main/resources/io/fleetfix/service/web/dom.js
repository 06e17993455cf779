// Builds elements. Text only ever becomes a text node, so nothing that a sender named can become markup.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * @param {string} tag with "svg:" in front for an element of a drawing
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function make(tag, attributes, ...children) {
  const element = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} text */
export function note(text) {
  return make("p", { class: "note" }, text);
}

/**
 * Replaces what an element holds, if that has changed. A link that had the keyboard's focus keeps it.
 * @param {HTMLElement} parent
 * @param {Element[]} children
 */
export function fill(parent, children) {
  if (parent.children.length === children.length && children.every((one, i) => one.isEqualNode(parent.children[i] ?? null))) return;
  const focused = parent.contains(document.activeElement) ? document.activeElement?.getAttribute("href") : null;
  parent.replaceChildren(...children);
  [...parent.querySelectorAll("a")].find((link) => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
}

/** @param {string} name a colour of style.css */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
