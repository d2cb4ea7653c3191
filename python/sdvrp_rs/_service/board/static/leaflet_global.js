// Leaflet is a plain script, which the page loads before its modules.
export const { L } = /** @type {any} */ (window);

export const latLngOf = ([east, north]) => L.latLng(north, east);

/** An icon of the style sheet's own making. Its text is never read as HTML. */
export function icon(className, text, size) {
  const html = Object.assign(document.createElement("span"), { textContent: text });
  return L.divIcon({ html, className, iconSize: [size, size] });
}
