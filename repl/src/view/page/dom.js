// Text reaches the page only through these and `textContent`, so a name from a file is never read as markup.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no #${id}`);
  return element;
}

/** @type {(id: string) => HTMLElement} */
export const part = (id) => find(id, HTMLElement);

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @type {(tag: string, className: string, ...children: Node[]) => SVGElement} */
export function draw(tag, className, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.setAttribute("class", className);
  element.append(...children);
  return element;
}

/** @type {(message: string) => (Node | string)[]} A message, with what it has between backticks set as code. */
export const prose = (message) =>
  message.split(/`([^`]*)`/).map((piece, i) => (i % 2 ? make("code", "", piece) : piece));
