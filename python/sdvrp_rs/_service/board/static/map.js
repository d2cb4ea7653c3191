// The board's one map. It lasts as long as its day is open, and only the layers that have changed are drawn again.
import { showBackground } from "./background.js";
import { day, load, view } from "./day.js";
import { setMarkerDragged } from "./dragging.js";
import { amend } from "./entries.js";
import { allowLasso } from "./lasso.js";
import { FlatMarker, icon, L, latLngOf } from "./leaflet_global.js";
import { around, keep, kept, one } from "./page.js";
import { run } from "./queue.js";
import { markSelected } from "./selection.js";

/** With more markers than this in sight, each is only a dot. */
const MOST_NUMBERED = 200;
const MARKER_SIZE = 20;
let map, scale, sketched;
let drawnFor = "";
let hovered = "";
let shownRecord = "";
/** By name. */
const layers = new Map();
/** By id, each place that has been drawn. */
const places = new Map();

const markers = () => [...layers.values()].flatMap((layer) => layer.getLayers()).filter((own) => own instanceof L.Marker);

function create() {
  map?.remove();
  layers.clear();
  places.clear();
  const isOnEarth = day.map === "earth";
  const options = { attributionControl: false, boxZoom: false, zoomSnap: 0.25, markerZoomAnimation: false };
  map = L.map("map", { ...options, ...(isOnEarth ? { maxZoom: 19, minZoom: 2 } : { crs: L.CRS.Simple, minZoom: -20, maxZoom: 20 }) });
  sketched = L.layerGroup().addTo(map);
  scale = null;
  one("#credit").textContent = "";
  map.on("moveend", () => {
    keep(`map ${day.id}`, { centre: map.getCenter(), zoom: map.getZoom() }, sessionStorage);
    thinOut();
  });
  if (isOnEarth) showBackground(map);
  allowLasso(map, markers);
}

function showAll() {
  const points = markers().map((marker) => marker.getLatLng());
  map.fitBounds(L.latLngBounds(points.length ? points : [[0, 0]]), { padding: [30, 30], maxZoom: day.map === "earth" ? 16 : 12, animate: false });
}

function thinOut() {
  const bounds = map.getBounds();
  one("#map").classList.toggle("crowded", markers().filter((marker) => bounds.contains(marker.getLatLng())).length > MOST_NUMBERED);
}

function markerOf({ geometry, properties }, colour) {
  const { place, stop, record, classes, label = "", title, is_movable } = properties;
  const options = { icon: icon(`marker ${classes}`, label, MARKER_SIZE), title, keyboard: false, draggable: is_movable, zIndexOffset: is_movable || classes === "depot" ? 1000 : 0 };
  const marker = new (is_movable ? L.Marker : FlatMarker)(latLngOf(geometry.coordinates), options);
  places.set(place, marker.getLatLng());
  marker.on("add", () => {
    if (colour) marker.getElement().style.setProperty("--c", colour);
    Object.assign(marker.getElement().dataset, stop ? { stop } : {}, record ? { place: record } : {});
  });
  if (record) marker.on("click", () => run(() => chooseRecord(record)));
  if (is_movable) allowMoving(marker, record);
  return marker;
}

async function chooseRecord(record) {
  Object.assign(view, { record, search: record, page: 0 });
  await load();
}

function allowMoving(marker, name) {
  const from = marker.getLatLng();
  marker.on("dragstart", () => setMarkerDragged(true));
  marker.on("dragend", () => {
    const { lat, lng } = marker.getLatLng();
    const value = (day.map === "earth" ? [lat, lng] : [lng, lat]).map((number) => number.toFixed(6)).join(", ");
    setMarkerDragged(false);
    run(() => amend([{ part: "places", name, field: "address", value }]).catch((error) => (marker.setLatLng(from), Promise.reject(error))));
  });
}

function layerOf({ features, colour, vehicle }) {
  const style = { color: colour, weight: 3, opacity: 0.8, interactive: false, className: "course", smoothFactor: 1.5 };
  const drawn = features.map((own) => (own.geometry.type === "Point" ? markerOf(own, colour) : L.polyline(own.geometry.coordinates.map(latLngOf), style)));
  return Object.assign(L.layerGroup(drawn), { vehicle });
}

/** The vehicles that list their stops stand out, and so does the one under the pointer. */
function emphasise() {
  const chosen = new Set([hovered, ...view.vehicles]);
  const isChosen = (layer) => Boolean(layer.vehicle) && chosen.has(layer.vehicle);
  one("#map").classList.toggle("has-emphasis", [...layers.values()].some(isChosen));
  for (const layer of layers.values()) {
    if (layer.isEmphasised === isChosen(layer)) continue;
    layer.isEmphasised = isChosen(layer);
    layer.eachLayer((own) => own.getElement()?.classList.toggle("emphasised", layer.isEmphasised));
  }
}

function draw(changed) {
  const isNew = drawnFor !== `${day.id} ${day.map}`;
  if (isNew) create();
  drawnFor = `${day.id} ${day.map}`;
  for (const [name, layer] of layers) {
    if (`layer ${name}` in day.digests && !(name in changed)) continue;
    layer.remove();
    layers.delete(name);
  }
  for (const [name, text] of Object.entries(changed)) layers.set(name, layerOf(JSON.parse(text)));
  const earlier = isNew && kept(`map ${day.id}`, null, sessionStorage);
  if (earlier) map.setView(earlier.centre, earlier.zoom, { animate: false });
  else if (isNew) showAll();
  for (const name of Object.keys(changed)) layers.get(name).addTo(map);
  if (day.map === "earth" && scale?.options.imperial !== day.is_in_miles) {
    scale?.remove();
    scale = L.control.scale({ imperial: day.is_in_miles, metric: !day.is_in_miles }).addTo(map);
  }
  if (view.record !== shownRecord && places.has(view.record)) map.panInside(places.get(view.record), { padding: [40, 40] });
  shownRecord = view.record;
  thinOut();
  emphasise();
}

/** A search's best routes so far, in straight lines, since their courses along the roads would take too long to find. */
export function sketch(routes, colours) {
  sketched?.clearLayers();
  one("#map").classList.toggle("sketching", routes.length > 0);
  if (!day.map) return;
  routes.forEach((ids, index) => {
    const points = ids.map((id) => places.get(id)).filter(Boolean);
    L.polyline(points, { color: colours[index % colours.length], weight: 2, interactive: false }).addTo(sketched);
  });
}

document.addEventListener("shown", (event) => {
  one("#where").hidden = !day.map;
  one("#lasso").hidden = day.screen === "customers";
  if (day.map) draw(/** @type {CustomEvent} */ (event).detail);
  markSelected();
});
document.addEventListener("pointerover", (event) => {
  const vehicle = (event.pointerType === "mouse" && around(event, ".who, h4, tr")?.closest("[data-vehicle]")?.getAttribute("data-vehicle")) || "";
  if (vehicle === hovered || !day.map) return;
  hovered = vehicle;
  emphasise();
});
one("#fit").addEventListener("click", showAll);
new ResizeObserver(() => one("#where").hidden || map?.invalidateSize()).observe(one("#map"));
