// Shows what drivers and other dispatchers do as soon as they do it.
import { askServer, day, load } from "./day.js";
import { isDragging } from "./dragging.js";
import { one } from "./page.js";
import { run } from "./queue.js";

const PAUSE_MS = 300;
const RETRY_MS = 1500;
const CLOCK_MS = 60000;
let waiting = new AbortController();

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** A failure shows as the lost connection that it is, and not as a refusal. */
const refresh = (isNeeded) => run(async () => day.id && !isDragging() && isNeeded() && (await load().catch(() => {})));

async function waitForAChange() {
  const { id } = day;
  waiting = new AbortController();
  try {
    const answer = await askServer("GET", `days/${id}/changes?${new URLSearchParams({ stamp: day.stamp })}`, undefined, waiting.signal);
    const { stamp } = await answer.json();
    one("#offline").hidden = true;
    if (stamp !== day.stamp) await refresh(() => id === day.id && stamp !== day.stamp);
  } catch (error) {
    if (waiting.signal.aborted) return;
    one("#offline").hidden = error.status !== 0;
    await pause(RETRY_MS);
  }
}

export async function followChanges() {
  // A browser has few connections to one server, so a tab that nobody sees keeps none open.
  document.addEventListener("visibilitychange", () => waiting.abort());
  let followed = day.id;
  document.addEventListener("shown", () => {
    if (followed !== day.id || !one("#offline").hidden) waiting.abort();
    one("#offline").hidden = true;
    followed = day.id;
  });
  // Who is going to be late also depends on the time.
  setInterval(() => document.hidden || refresh(() => ["plan", "news"].includes(day.screen)), CLOCK_MS);
  for (;;) {
    if (day.id && day.stamp && !document.hidden) await waitForAChange();
    await pause(PAUSE_MS);
  }
}
