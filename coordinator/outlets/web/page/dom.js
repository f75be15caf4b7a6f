// Every text reaches the page through this file, and only ever as a text node.

export const byId = (id) => document.getElementById(id);

// Spells out the characters that are invisible, or would reorder the words around a name.
const UNSEEN = /[\p{Cc}\p{Bidi_Control}]/gu;
export function visible(text) {
  return String(text).replace(UNSEEN, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) made.append(child instanceof Node ? child : visible(child));
  return made;
}

// Leaves the same text alone, so that a selection survives and a screen reader does not repeat it.
export function setText(target, text) {
  const shown = visible(text);
  if (target.textContent !== shown) target.textContent = shown;
}

// Brings the children of `parent` in line with `items`, and makes anew only those that changed.
const drawnFrom = new WeakMap();
export function setChildren(parent, items, make) {
  const old = [...parent.children];
  items.forEach((item, i) => {
    const source = JSON.stringify(item);
    if (old[i] && drawnFrom.get(old[i]) === source) return;
    const child = make(item);
    drawnFrom.set(child, source);
    if (old[i]) old[i].replaceWith(child);
    else parent.append(child);
  });
  for (const child of old.slice(items.length)) child.remove();
}

export const formatCount = (count) => count.toLocaleString("en");

export function formatDuration(seconds) {
  const s = Math.max(0, Math.floor(seconds));
  if (s < 60) return `${s} s`;
  if (s < 3600) return `${Math.floor(s / 60)} min ${s % 60} s`;
  if (s < 86400) return `${Math.floor(s / 3600)} h ${Math.floor(s / 60) % 60} min`;
  return `${Math.floor(s / 86400)} d ${Math.floor(s / 3600) % 24} h`;
}
