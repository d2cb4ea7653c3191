// A driver's reports wait on the phone until the server has answered for each, so none is lost without a signal.
import { keep, kept } from "./page.js";

const NAME = `outbox ${location.hash}`;

export const waiting = () => kept(NAME, []);

/** A later report about a visit replaces one that is still waiting. */
export function add(report, title) {
  const isSameVisit = (own) => ["day", "customer", "occurrence"].every((name) => own.report[name] === report[name]);
  keep(NAME, [...waiting().filter((own) => !isSameVisit(own)), { id: `${Date.now()} ${Math.random()}`, report, title }]);
}

export function remove(id) {
  const left = waiting().filter((own) => own.id !== id);
  keep(NAME, left.length ? left : null);
}

/** The server tells the dispatcher of a delayed report that it can no longer take. */
export function markAllDelayed() {
  const marked = waiting().map((own) => ({ ...own, report: { ...own.report, is_delayed: true } }));
  if (marked.length) keep(NAME, marked);
}
