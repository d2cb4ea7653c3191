// What both pages need: asking the server, keeping things in the browser, and putting the server's HTML in place.
const LONGEST_PRESS_MS = 1500;

/** @type {(selector: string, within?: ParentNode) => HTMLInputElement} */
export const one = (selector, within = document) => within.querySelector(selector);

/** @type {(selector: string, within?: ParentNode) => HTMLInputElement[]} */
export const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));

/** @type {(event: Event, selector: string) => HTMLInputElement} */
export const around = (event, selector) => /** @type {HTMLElement} */ (event.target).closest?.(selector);

export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

/** Its status is 0 if the server could not be reached. Its entry is the position of the field at fault, if one is. */
export class Refusal extends Error {
  constructor(message, status, entry = undefined) {
    super(message);
    Object.assign(this, { status, entry });
  }
}

/** A body is a file, or else is sent as JSON. Paths are relative, so the pages also work under a proxy's prefix. */
export async function ask(token, method, path, body = undefined, signal = undefined) {
  const content = body instanceof Blob ? body : JSON.stringify(body);
  const request = { method, signal, headers: { Authorization: `Bearer ${token}` }, body: content };
  const answer = await fetch(path, request).catch(() => {
    throw new Refusal("the server cannot be reached, so nothing was changed; try again", 0);
  });
  if (answer.ok) return answer;
  const { error, entry } = await answer.json().catch(() => ({ error: `the server answered with status ${answer.status}` }));
  throw new Refusal(error, answer.status, entry);
}

export const kept = (name, otherwise, storage = localStorage) => JSON.parse(storage.getItem(name)) ?? otherwise;

/** Null removes it. */
export function keep(name, value, storage = localStorage) {
  if (value === null) storage.removeItem(name);
  else storage.setItem(name, JSON.stringify(value));
}

export function showMessage(text) {
  one("#message").hidden = !text;
  one("#message span").textContent = text ? sentence(text) : "";
}

/** By the ids of elements: the content of the screen, or what replaces any other. The server has escaped all text. */
export function showParts(parts) {
  const scrolled = all(".scrolls[id], #attention").map((own) => ({ id: own.id, top: own.scrollTop, left: own.scrollLeft }));
  const toggled = all("details[data-toggled]").map((own) => ({ id: own.id, isOpen: own.hasAttribute("open") }));
  for (const [id, html] of Object.entries(parts)) {
    document.getElementById(id)[id === "screen" ? "innerHTML" : "outerHTML"] = html;
  }
  // The content security policy forbids style attributes, but lets a script set styles.
  for (const element of all("[data-style]")) {
    element.style.cssText = element.dataset.style;
    element.removeAttribute("data-style");
  }
  for (const { id, isOpen } of toggled) {
    document.getElementById(id)?.toggleAttribute("open", isOpen);
    document.getElementById(id)?.toggleAttribute("data-toggled", true);
  }
  for (const { id, top, left } of scrolled) if (top || left) document.getElementById(id)?.scrollTo(left, top);
}

// What someone has opened or closed stays so when it is drawn again.
document.addEventListener("click", (event) => around(event, "summary")?.parentElement.toggleAttribute("data-toggled", true));

/** The date and the time on this device's own clock, like 2026-03-02T08:30. */
export function localClock() {
  const now = new Date();
  return new Date(now.getTime() - 60000 * now.getTimezoneOffset()).toISOString().slice(0, 16);
}

let released = Promise.resolve();
let release = () => {};
document.addEventListener("pointerdown", () => {
  release();
  released = new Promise((resolve) => {
    release = resolve;
    setTimeout(resolve, LONGEST_PRESS_MS);
  });
}, true);
// A touch's click follows a moment after its release.
for (const kind of ["pointerup", "pointercancel"]) {
  document.addEventListener(kind, (event) => setTimeout(release, /** @type {PointerEvent} */ (event).pointerType === "touch" ? 60 : 0), true);
}

/** A button that is drawn again while it is pressed loses its click. */
export const noButtonPressed = () => released;
