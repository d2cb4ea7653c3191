// The day that is open, and its requests. All that matters is kept by the server, so a reload loses nothing.
import { all, ask, one, showMessage, showParts } from "./page.js";

/** The status that the server last sent. */
export const day = { id: "", revision: 0, name: "", screen: "", undo: null, redo: null, failure: null, is_searching: false };

export const request = (method, path, body = undefined) => ask(localStorage.getItem("token"), method, `api/days${path}`, body);

/** Sends a change of the day. The server refuses it if the day is no longer as this tab shows it. */
export const change = (path, body = {}) => request("POST", `/${day.id}/${path}`, { revision: day.revision, ...body });

export async function load(screen = day.screen) {
  const query = screen ? `?screen=${encodeURIComponent(screen)}` : "";
  show(await (await request("GET", `/${encodeURIComponent(day.id)}${query}`)).json());
  if (day.failure) showMessage(day.failure);
}

export function show({ parts = {}, ...status }) {
  const scrolled = one("#timeline .scroll")?.scrollTop;
  Object.assign(day, status);
  showParts(parts);
  one("#timeline .scroll")?.scrollTo(0, scrolled);
  history.replaceState(null, "", `#${new URLSearchParams({ day: day.id, screen: day.screen })}`);
  one("#name").textContent = day.name;
  for (const tab of all("#tabs [data-screen]")) tab.setAttribute("aria-current", String(tab.dataset.screen === day.screen));
  for (const button of all("#undo, #redo")) {
    button.disabled = !day[button.id] || day.is_searching;
    button.title = day[button.id] ?? "";
  }
  one("#home").hidden = true;
  one("#tabs").hidden = false;
  if ("screen" in parts) document.dispatchEvent(new Event("screenshown"));
}
