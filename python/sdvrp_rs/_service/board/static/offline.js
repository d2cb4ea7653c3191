// The service worker that lets the driver's page open without a signal. It keeps the page's own files, and no data.
const CACHE = "driver";
const SCRIPTS = ["driver", "drafts", "outbox", "page", "reports", "route_changes"].map((name) => `static/${name}.js`);
const FILES = ["driver", "static/page.css", "static/driver.css", "static/icon.svg", ...SCRIPTS];
const PATIENCE_MS = 4000;
const worker = /** @type {any} */ (self);

/** The server's own copy comes first, so that a new release shows at once. */
async function latest(address) {
  const cache = await caches.open(CACHE);
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  const answer = await fetch(address, { signal: patience.signal }).catch(() => null);
  clearTimeout(timer);
  if (answer?.ok) await cache.put(address, answer.clone());
  return answer?.ok ? answer : (await cache.match(address)) ?? answer ?? Response.error();
}

worker.addEventListener("install", (event) => event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(FILES)).then(() => worker.skipWaiting())));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));
worker.addEventListener("fetch", (event) => {
  const [address] = event.request.url.split("#");
  if (FILES.some((file) => new URL(file, location.href).href === address)) event.respondWith(latest(address));
});
