// The map. Leaflet moves it; the vehicles are drawn on one canvas, because ten thousand markers would not be smooth.
import { byId, colour, make } from "./dom.js";
import { STATUSES } from "./words.js";

/** @typedef {import("./api.js").Vehicle} Vehicle */
/** @typedef {{id: string, status: import("./api.js").Status, x: number, y: number}} Spot at zoom 0 */

const EQUATOR_M = 40075017;
const PICK_PX = 14;

export class FleetMap {
  #map = L.map(byId("map"), { zoomAnimation: false, maxZoom: 23, minZoom: 2, worldCopyJump: true }).setView([20, 0], 2);
  #canvas = document.createElement("canvas");
  #selection = L.layerGroup().addTo(this.#map);
  #track = L.polyline([], { color: colour("ink"), weight: 2, interactive: false });
  #circle = L.circle([0, 0], { radius: 0, color: colour("ink"), weight: 2, dashArray: "5 4", fillOpacity: 0.08, interactive: false });
  /** @type {Spot[]} */
  #spots = [];
  /** @type {import("./api.js").Hotspot[]} */
  #hotspots = [];
  #grid = true;
  #due = false;
  #placed = false;
  #following = false;

  /** @param {(id: string) => void} onPick */
  constructor(onPick) {
    byId("map").append(this.#canvas);
    L.control.scale({ imperial: false }).addTo(this.#map);
    this.#map.attributionControl.setPrefix(false);
    this.#map.on("move resize", () => this.#redraw());
    this.#map.on("dragstart keydown", () => (this.#following = false));
    this.#map.on("click", (event) => {
      const at = this.#map.project(event.latlng, 0);
      const distance = (/** @type {Spot} */ spot) => Math.hypot(spot.x - at.x, spot.y - at.y) * 2 ** this.#map.getZoom();
      const near = this.#spots.filter((spot) => distance(spot) <= PICK_PX).sort((a, b) => distance(a) - distance(b))[0];
      if (near) onPick(near.id);
    });
    this.#redraw();
  }

  /** @param {{tiles: string, credit: string}} settings */
  useTiles({ tiles, credit }) {
    this.#grid = tiles === "";
    // Leaflet takes the credit as markup.
    if (tiles) L.tileLayer(tiles, { attribution: make("span", {}, credit).outerHTML, maxZoom: 23, maxNativeZoom: 19 }).addTo(this.#map);
    this.#redraw();
  }

  /** @param {Iterable<Vehicle>} vehicles */
  showFleet(vehicles) {
    this.#spots = [];
    for (const { id, status, lat_deg, lon_deg } of vehicles) {
      if (lat_deg !== null && lon_deg !== null) this.#spots.push({ id, status, ...this.#map.project([lat_deg, lon_deg], 0) });
    }
    if (!this.#placed) this.fit();
    this.#redraw();
  }

  fit() {
    this.#following = false;
    if (this.#spots.length === 0) return;
    this.#placed = true;
    const box = L.bounds(this.#spots.map((spot) => L.point(spot.x, spot.y)));
    const corners = [box.getTopLeft(), box.getBottomRight()].map((corner) => this.#map.unproject(corner, 0));
    this.#map.fitBounds(L.latLngBounds(corners), { padding: [70, 70], maxZoom: 17, animate: false });
  }

  /** @param {import("./api.js").Hotspot[]} hotspots */
  showHotspots(hotspots) {
    this.#hotspots = hotspots;
    this.#redraw();
  }

  /**
   * The map goes to a vehicle that is newly chosen, and follows it until the user moves the map.
   * @param {import("./api.js").Detail | null} detail
   */
  select(detail) {
    if (detail?.vehicle.lat_deg == null || detail.vehicle.lon_deg === null) {
      this.#selection.clearLayers();
      return;
    }
    const place = L.latLng(detail.vehicle.lat_deg, detail.vehicle.lon_deg);
    if (!this.#selection.hasLayer(this.#track)) {
      this.#placed = this.#following = true;
      this.#map.setView(place, Math.max(19, this.#map.getZoom()), { animate: false });
    } else if (this.#following) {
      this.#map.panTo(place, { animate: false });
    }
    this.#track.setLatLngs(detail.track.flatMap((one) => (one.lat_deg === null || one.lon_deg === null ? [] : L.latLng(one.lat_deg, one.lon_deg))));
    this.#circle.setLatLng(place).setRadius(detail.vehicle.hpl_m ?? 0);
    this.#selection.addLayer(this.#track).addLayer(this.#circle);
  }

  #redraw() {
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => {
      this.#due = false;
      const size = this.#map.getSize();
      this.#canvas.width = size.x * devicePixelRatio;
      this.#canvas.height = size.y * devicePixelRatio;
      const pen = this.#canvas.getContext("2d");
      if (!pen) return;
      pen.scale(devicePixelRatio, devicePixelRatio);
      if (this.#grid) this.#drawGrid(pen, size);
      this.#drawHotspots(pen);
      this.#drawVehicles(pen, size);
    });
  }

  /**
   * Squares of a round size, true at the nearest whole degree of latitude so that they do not creep as the map moves.
   * @param {CanvasRenderingContext2D} pen
   * @param {L.Point} size
   */
  #drawGrid(pen, size) {
    const metresPerPx = (EQUATOR_M * Math.cos((Math.round(this.#map.getCenter().lat) * Math.PI) / 180)) / 2 ** (8 + this.#map.getZoom());
    const decade = 10 ** Math.floor(Math.log10(150 * metresPerPx));
    const sideM = decade * ([5, 2].find((step) => step * decade <= 150 * metresPerPx) ?? 1);
    const sidePx = sideM / metresPerPx;
    const corner = this.#map.getPixelBounds().getTopLeft();
    pen.fillStyle = colour("line");
    for (let x = -(corner.x % sidePx); x < size.x; x += sidePx) pen.fillRect(Math.round(x), 0, 1, size.y);
    for (let y = -(corner.y % sidePx); y < size.y; y += sidePx) pen.fillRect(0, Math.round(y), size.x, 1);
    pen.fillStyle = colour("soft");
    pen.font = "12px system-ui, sans-serif";
    pen.fillText(`Grid of ${sideM < 1000 ? `${sideM} m` : `${sideM / 1000} km`}, north up`, 8, size.y - 34);
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawHotspots(pen) {
    for (const square of this.#hotspots) {
      const from = this.#map.latLngToContainerPoint([square.north_deg, square.west_deg]);
      const to = this.#map.latLngToContainerPoint([square.south_deg, square.east_deg]);
      pen.fillStyle = `rgb(84 39 143 / ${0.12 + (0.6 * square.missed) / square.epochs})`;
      pen.fillRect(from.x, from.y, Math.max(4, to.x - from.x), Math.max(4, to.y - from.y));
    }
  }

  /**
   * The worst are drawn last, on top. Copying a small picture is much faster than filling a shape for each.
   * @param {CanvasRenderingContext2D} pen
   * @param {L.Point} size
   */
  #drawVehicles(pen, size) {
    const scale = 2 ** this.#map.getZoom();
    const corner = this.#map.getPixelBounds().getTopLeft();
    const crowded = this.#spots.length > 1000 && this.#map.getZoom() < 13;
    let drawn = 0;
    for (const status of [...STATUSES].reverse()) {
      const side = crowded && status === "good" ? 6 : 14;
      const picture = sprite(status, side);
      for (const spot of this.#spots) {
        const x = Math.round(spot.x * scale - corner.x - side / 2);
        const y = Math.round(spot.y * scale - corner.y - side / 2);
        if (spot.status === status && x > -side && y > -side && x < size.x && y < size.y) {
          pen.drawImage(picture, x, y, side, side);
          drawn++;
        }
      }
    }
    this.#canvas.setAttribute("role", "img");
    this.#canvas.setAttribute("aria-label", `Vehicles in view: ${drawn}`);
  }
}

/**
 * The same shapes as style.css gives the list.
 * @param {import("./api.js").Status} status
 * @param {number} sidePx
 */
function sprite(status, sidePx) {
  const canvas = new OffscreenCanvas(Math.ceil(sidePx * devicePixelRatio), Math.ceil(sidePx * devicePixelRatio));
  const pen = canvas.getContext("2d");
  const shapes = { degraded: "M7 1L13.5 13H.5Z", unsafe: "M1 1H13V13H1Z", good: "M1.5 7a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0" };
  if (pen) {
    const shape = new Path2D(shapes[status === "silent" ? "good" : status]);
    pen.scale(canvas.width / 14, canvas.width / 14);
    pen.fillStyle = status === "silent" ? "white" : colour(status);
    pen.strokeStyle = status === "silent" ? colour(status) : status === "degraded" ? colour("ink") : "white";
    pen.lineWidth = status === "silent" ? 2.5 : 1;
    pen.fill(shape);
    pen.stroke(shape);
  }
  return canvas.transferToImageBitmap();
}
