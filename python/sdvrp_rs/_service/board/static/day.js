// The day that is open, what the page is looking at, and the requests for it.
import { keepDraftsUnder, redraw } from "./drafts.js";
import { all, ask, keep, kept, localClock, noButtonPressed, one, showMessage, showParts } from "./page.js";

/** The status that the server last sent. */
export const day = { id: "", revision: 0, stamp: "", name: "", title: "", screen: "", undo: null, redo: null, failure: null, is_searching: false, map: null, is_in_miles: false, has_am_and_pm: false, digests: {} };

const OF_ONE_SCREEN = { search: "", only: "", sort: "", page: 0, record: "" };
/** It is kept for a reload. The selection also lasts from screen to screen. */
export const view = { screen: null, vehicles: [], stops: [], ...OF_ONE_SCREEN };

export const askServer = (method, path, body = undefined, signal = undefined) => ask(localStorage.getItem("token"), method, `api/${path}`, body, signal);
export const request = (method, path, body = undefined) => askServer(method, `days/${encodeURIComponent(day.id)}${path}`, body);

/** Sends a change of the day. The server refuses it if the day is no longer as this tab shows it. */
export const change = (path, body = {}) => request("POST", `/${path}`, { revision: day.revision, ...body });

const presentView = () => ({ ...view, digests: day.digests, clock: localClock() });

/** For a change that answers with the screen. `whenStored` runs before that is shown. */
export async function changeAndShow(path, body, whenStored = () => {}) {
  const asked = presentView();
  const answer = await (await change(path, { ...body, view: asked })).json();
  await noButtonPressed();
  whenStored();
  show(answer, asked);
}

export async function load() {
  const asked = presentView();
  const answer = await (await request("POST", "/view", asked)).json();
  await noButtonPressed();
  show(answer, asked);
}

export async function openDay(id, screen = null) {
  const earlier = kept(`view ${id}`, {}, sessionStorage);
  Object.assign(day, { id, digests: {}, failure: null });
  Object.assign(view, { vehicles: [], stops: [], ...OF_ONE_SCREEN }, screen && earlier.screen === screen ? earlier : {}, { screen });
  keepDraftsUnder(id);
  await load();
}

export async function goTo(screen) {
  if (screen !== day.screen) Object.assign(view, OF_ONE_SCREEN, { screen });
  await load();
}

function show({ parts, layers, selected, ...status }, asked) {
  const isNewScreen = status.screen !== day.screen;
  if (status.failure && status.failure !== day.failure) showMessage(status.failure);
  Object.assign(day, status);
  view.screen = day.screen;
  // Someone may have selected more while the answer was on its way.
  if (selected && view.stops === asked.stops) view.stops = selected;
  redraw(() => {
    const finder = document.activeElement.matches("#finder") && one("#finder");
    showParts(parts);
    for (const control of all("[data-view]")) if (control !== finder) control.value = view[control.dataset.view];
    if (finder && !finder.isConnected) one("#finder")?.focus();
  });
  if (isNewScreen) one("#screen").scrollTo(0, 0);
  keep(`view ${day.id}`, view, sessionStorage);
  history.replaceState(null, "", `#${new URLSearchParams({ day: day.id, screen: day.screen })}`);
  showFrame();
  document.dispatchEvent(new CustomEvent("shown", { detail: layers }));
}

/** What lies around the screen. */
export function showFrame() {
  one("#title").textContent = day.id ? day.title || day.name : "Planning board";
  one("#name").textContent = day.id && day.title ? day.name : "";
  one("#home").hidden = Boolean(day.id);
  one("#tabs").hidden = one("#history").hidden = one("#desk").hidden = !day.id;
  one("#desk").dataset.shows = day.screen;
  for (const tab of all("#tabs button")) tab.setAttribute("aria-current", String(tab.dataset.screen === day.screen));
  for (const button of all("#undo, #redo")) {
    button.disabled = !day[button.id] || day.is_searching;
    button.title = day[button.id] ?? "";
  }
}
