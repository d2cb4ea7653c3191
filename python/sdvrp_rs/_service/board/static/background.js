// Streets, their names and water under the map, from the server's own extract.
import { askServer } from "./day.js";
import { FlatMarker, icon, L, latLngOf } from "./leaflet_global.js";
import { one } from "./page.js";

const STYLES = {
  water: { stroke: false, fillColor: "#b9d6ea", fillOpacity: 1, fillRule: "nonzero" },
  island: { stroke: false, fillColor: "#f3f1ec", fillOpacity: 1 },
  lane: { color: "#e4e1da", weight: 1 },
  street: { color: "#d8d4cb", weight: 1.3 },
  river: { color: "#b9d6ea", weight: 2.5 },
  main: { color: "#d9c7a0", weight: 2.2 },
};
/** The zoom from which each kind is named. */
const NAMED_FROM = { main: 11, river: 12, street: 14.5, lane: 17 };
const LETTER_WIDTH = 5.8;
const NAME_MARGIN = 14;

function nameMarker({ geometry, properties }) {
  const own = icon(`street-name of-${properties.kind}`, properties.name, 0);
  own.options.html.style.transform = `translate(-50%, -50%) rotate(${properties.angle}deg)`;
  return new FlatMarker(latLngOf(geometry.coordinates), { icon: own, pane: "names", interactive: false, keyboard: false });
}

/** Those in sight that overlap no earlier one. */
function namesThatFit(map, names) {
  const [bounds, boxes] = [map.getBounds(), []];
  return names.filter(({ geometry, properties }) => {
    const at = latLngOf(geometry.coordinates);
    if (map.getZoom() < NAMED_FROM[properties.kind] || !bounds.contains(at)) return false;
    const [reach, angle] = [(properties.name.length * LETTER_WIDTH) / 2, (properties.angle * Math.PI) / 180];
    const half = L.point(Math.abs(reach * Math.cos(angle)) + NAME_MARGIN, Math.abs(reach * Math.sin(angle)) + NAME_MARGIN);
    const centre = map.latLngToContainerPoint(at);
    const box = L.bounds(centre.subtract(half), centre.add(half));
    return !boxes.some((other) => other.intersects(box)) && boxes.push(box);
  });
}

export function showBackground(map) {
  map.createPane("streets").style.zIndex = 250;
  map.createPane("names").style.zIndex = 450;
  const renderer = L.canvas({ pane: "streets" });
  const [shapes, labels] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
  let [loaded, names, hasExtract] = [null, [], true];

  function showNames() {
    labels.clearLayers();
    for (const name of namesThatFit(map, names)) nameMarker(name).addTo(labels);
  }

  async function load() {
    const own = (loaded = { bounds: map.getBounds().pad(0.4), zoom: map.getZoom() });
    const within = (degrees, most) => String(Math.max(-most, Math.min(degrees, most)));
    const [west, south, east, north] = own.bounds.toBBoxString().split(",").map((degrees, index) => within(Number(degrees), index % 2 ? 90 : 360));
    const content = await askServer("GET", `map?${new URLSearchParams({ west, south, east, north })}`).then((answer) => answer.json(), () => null);
    if (loaded !== own) return;
    if (!content) return void (loaded = null);
    hasExtract = Boolean(content.credit);
    one("#credit").textContent = content.credit ?? "";
    names = content.features.filter((feature) => feature.geometry.type === "Point");
    const lines = content.features.filter((feature) => feature.geometry.type !== "Point");
    shapes.clearLayers().addLayer(L.geoJSON(lines, { renderer, interactive: false, style: (feature) => STYLES[feature.properties.kind] }));
    showNames();
  }

  map.on("unload", () => (loaded = null));
  map.on("moveend", () => {
    showNames();
    if (hasExtract && (!loaded?.bounds.contains(map.getBounds()) || map.getZoom() >= loaded.zoom + 1)) load();
  });
}
