// The chosen vehicle on the map: its track by trust, its alerts, and its protection circle.
import { colour, make } from "./dom.js";
import { clock, words } from "./words.js";

/** @typedef {import("./track.js").Track} Track */
/** @typedef {Record<"lat_deg" | "lon_deg" | "hpl_m", number | null>} Place */

/**
 * @typedef {object} Selection
 * @property {Track} track
 * @property {Place | null} place where it is, or was at the cursor
 * @property {import("./feed.js").ShownStatus} status
 * @property {"follow" | "track" | "wait"} view whether the map keeps to the vehicle, shows the whole track, or stays
 */

/** Worst last, so on top. A worse stretch is wider, so that colour is not all that tells them apart. */
const WIDTHS_PX = { good: 3, degraded: 5, unsafe: 7 };

const MARKED_ALERTS = 200;

/** @param {Place | null | undefined} place */
export function latLng(place) {
  return place?.lat_deg == null || place.lon_deg === null ? null : L.latLng(place.lat_deg, place.lon_deg);
}

export class TrackLayer {
  #lines = L.featureGroup();
  #alerts = L.layerGroup();
  #circle = L.circle([0, 0], { radius: 0, color: colour("ink"), weight: 2, dashArray: "5 4", fillOpacity: 0.08, interactive: false, className: "bound" });
  #dot = L.circleMarker([0, 0], { radius: 7, color: "white", weight: 2, fillOpacity: 1, interactive: false, className: "cursor" });
  #map;
  #onMove;
  #marked = "";
  /** @type {Selection | null} */
  selection = null;

  /**
   * @param {L.Map} map
   * @param {(atMs: number) => void} onMove
   */
  constructor(map, onMove) {
    this.#map = map.addLayer(this.#lines).addLayer(this.#alerts);
    this.#onMove = onMove;
  }

  /** @param {Selection | null} selection */
  show(selection) {
    if (selection?.track !== this.selection?.track) this.#draw(selection?.track);
    this.selection = selection;
    const at = latLng(selection?.place);
    const hplM = selection?.status === "silent" || selection?.status === "unknown" ? null : selection?.place?.hpl_m;
    if (at && hplM) this.#circle.setLatLng(at).setRadius(hplM).addTo(this.#map);
    else this.#circle.remove();
    if (at && selection) this.#dot.setLatLng(at).setStyle({ fillColor: colour(selection.status) }).addTo(this.#map).bringToFront();
    else this.#dot.remove();
  }

  /** With the position that is marked. Not valid if nothing is drawn. */
  trackBounds() {
    const at = latLng(this.selection?.place);
    return at ? this.#lines.getBounds().extend(at) : this.#lines.getBounds();
  }

  /** @param {Track | undefined} track */
  #draw(track) {
    this.#lines.clearLayers();
    const runs = track?.runs((moment) => (latLng(moment) ? moment.status : null)) ?? [];
    for (const [status, weight] of Object.entries(WIDTHS_PX)) {
      const parts = runs.flatMap((run, i) => {
        const next = runs[i + 1];
        // A stretch reaches to the next one's start, unless there is a gap. A lone epoch is drawn as a dot.
        const end = next?.value && next.fromMs === run.toMs ? next.moments[0] : run.moments.at(-1);
        return run.value === status ? [[...run.moments, end].flatMap((moment) => latLng(moment) ?? [])] : [];
      });
      if (parts.length > 0) L.polyline(parts, { color: colour(status), weight, interactive: false, className: `track ${status}` }).addTo(this.#lines);
    }
    this.#mark(track);
  }

  /**
   * Each alert stands where the vehicle last had a position when it was raised.
   * @param {Track | undefined} track
   */
  #mark(track) {
    const placed = track?.moments.filter(latLng).reverse() ?? [];
    const marks = [...(track?.episodes ?? [])]
      .sort((a, b) => a.alert.severity.localeCompare(b.alert.severity))
      .slice(0, MARKED_ALERTS)
      .flatMap(({ alert, fromMs }) => {
        const at = latLng(placed.find((moment) => moment.time_ms <= fromMs));
        return at ? { alert, fromMs, at } : [];
      });
    // Markers that stay the same are kept, so that an open tooltip does not flicker.
    const marked = marks.map(({ alert, at }) => alert.id + at).join();
    if (marked === this.#marked) return;
    this.#marked = marked;
    this.#alerts.clearLayers();
    for (const { alert, fromMs, at } of marks) {
      const name = `${[words(alert.kind), ...alert.satellites].join(" ")}, ${clock(fromMs)}`;
      const icon = L.divIcon({ className: `pin ${alert.severity}`, html: "!", iconSize: [18, 18], iconAnchor: [-2, 20] });
      L.marker(at, { icon, keyboard: false, zIndexOffset: alert.severity === "critical" ? 1000 : 0 })
        // Leaflet would take a string as markup.
        .bindTooltip(/** @type {HTMLElement} */ (make("span", {}, name)))
        .on("click", () => this.#onMove(fromMs))
        .addTo(this.#alerts);
    }
  }
}
