// Selecting the stops that a line on the map is drawn around.
import { view } from "./day.js";
import { L } from "./leaflet_global.js";
import { one } from "./page.js";
import { select } from "./selection.js";

const button = one("#lasso");
let map, markers, outline;

export function allowLasso(itsMap, itsMarkers) {
  [map, markers] = [itsMap, itsMarkers];
}

function setPressed(isPressed) {
  button.setAttribute("aria-pressed", String(isPressed));
  one("#map").classList.toggle("lassoing", isPressed);
  map.dragging[isPressed ? "disable" : "enable"]();
}

/** A point is inside if a ray from it crosses the outline an odd number of times. */
function isInside({ lat, lng }, corners) {
  const crossings = corners.filter((from, index) => {
    const to = corners[(index + 1) % corners.length];
    return from.lat > lat !== to.lat > lat && lng < from.lng + ((to.lng - from.lng) * (lat - from.lat)) / (to.lat - from.lat);
  });
  return crossings.length % 2 === 1;
}

button.addEventListener("click", () => setPressed(button.getAttribute("aria-pressed") !== "true"));
one("#map").addEventListener("pointerdown", (event) => {
  if (button.hidden || (!event.shiftKey && button.getAttribute("aria-pressed") !== "true")) return;
  outline = L.polygon([map.mouseEventToLatLng(event)], { color: "#1b2430", weight: 2, dashArray: "5 4", interactive: false }).addTo(map);
});
document.addEventListener("pointermove", (event) => outline?.addLatLng(map.mouseEventToLatLng(event)));
document.addEventListener("pointerup", (event) => {
  if (!outline) return;
  const [corners] = outline.remove().getLatLngs();
  outline = null;
  if (corners.length < 3) return;
  const inside = markers().filter((marker) => isInside(marker.getLatLng(), corners)).map((marker) => marker.getElement());
  const open = inside.filter((element) => element.matches("[data-stop]:not(.done, .assumed)"));
  select([...(event.ctrlKey || event.metaKey ? view.stops : []), ...open.map((element) => element.dataset.stop)]);
  setPressed(false);
});
