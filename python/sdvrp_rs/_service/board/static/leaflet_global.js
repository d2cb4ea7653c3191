// Leaflet is a plain script, which the page loads before its modules.
export const { L } = /** @type {any} */ (window);

export const latLngOf = ([east, north]) => L.latLng(north, east);

/** Leaflet moves a marker by a 3D transform, which makes a layer of each. A thousand of those slow every frame down. */
export const FlatMarker = L.Marker.extend({
  _setPos({ x, y }) {
    Object.assign(this.getElement()?.style ?? {}, { left: `${x}px`, top: `${y}px`, zIndex: y + this.options.zIndexOffset });
  },
});

/** An icon of the style sheet's own making. Its text is never read as HTML. */
export function icon(className, text, size) {
  const html = Object.assign(document.createElement("span"), { textContent: text });
  return L.divIcon({ html, className, iconSize: [size, size] });
}
