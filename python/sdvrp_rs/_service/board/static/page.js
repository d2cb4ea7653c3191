// What both pages need: asking the server, and putting its HTML in place.

/** @type {(selector: string, within?: ParentNode) => HTMLElement} */
export const one = (selector, within = document) => within.querySelector(selector);

/** @type {(selector: string, within?: ParentNode) => HTMLInputElement[]} */
export const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));

export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** A body is a file, or else is sent as JSON. Paths are relative, so the pages also work under a proxy's prefix. */
export async function ask(token, method, path, body = undefined) {
  const request = { method, headers: { Authorization: `Bearer ${token}` }, body: body instanceof Blob ? body : JSON.stringify(body) };
  const answer = await fetch(path, request).catch(() => {
    throw new Refusal("the server cannot be reached, so nothing was changed; try again", 0);
  });
  if (answer.ok) return answer;
  const { error } = await answer.json().catch(() => ({ error: `the server answered with status ${answer.status}` }));
  throw new Refusal(error, answer.status);
}

export function showMessage(text) {
  one("#message").hidden = !text;
  one("#message span").textContent = text ? `${text[0].toUpperCase()}${text.slice(1)}.` : "";
}

/** By the ids of elements: the content of the screen, or what replaces any other. The server has escaped all text. */
export function showParts(parts) {
  for (const [id, html] of Object.entries(parts)) {
    const element = document.getElementById(id);
    element[id === "screen" ? "innerHTML" : "outerHTML"] = html;
  }
  // The content security policy forbids style attributes, but lets a script set styles.
  for (const element of all("[data-style]")) {
    element.style.cssText = element.dataset.style;
    delete element.dataset.style;
  }
}

export const presentTime = () => new Date().toTimeString().slice(0, 5);
