// Building the page. Text from a model only ever goes in as text nodes.

/** Rows added at a time, since a model can have hundreds of thousands. */
const PAGE_ROWS = 200;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new TypeError(`#${id} is not a ${type.name}`);
  return element;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * Shows a text, or hides its element if there is none.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function say(element, text) {
  element.textContent = text;
  element.hidden = !text;
}

/**
 * Shows the first items, and the next ones at each press of `more`.
 * @template T
 * @param {HTMLElement} list
 * @param {HTMLButtonElement} more
 * @param {T[]} items
 * @param {(item: T) => HTMLElement} show
 */
export function fill(list, more, items, show) {
  const extend = () => {
    list.append(...items.slice(list.childElementCount, list.childElementCount + PAGE_ROWS).map(show));
    const left = items.length - list.childElementCount;
    say(more, left > 0 ? `Show more (${number(left)} left)` : "");
  };
  list.replaceChildren();
  more.onclick = extend;
  extend();
}

/**
 * @param {number | null | undefined} value
 * @param {number} decimals
 */
export function number(value, decimals = 0) {
  return value?.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) ?? "–";
}

/** @param {number} bytes */
export function size(bytes) {
  return bytes < 1e6 ? `${number(bytes / 1e3, 1)} kB` : `${number(bytes / 1e6, 1)} MB`;
}
