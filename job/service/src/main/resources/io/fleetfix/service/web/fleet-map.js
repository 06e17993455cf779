// The map. Leaflet moves it; the vehicles are drawn on one canvas, because ten thousand markers would not be smooth.
import { availabilityBounds, drawAvailability, fillSquare } from "./availability-layer.js";
import { byId, colour, make } from "./dom.js";
import { latLng, TrackLayer } from "./track-layer.js";
import { STATUSES } from "./words.js";

/** @typedef {import("./api.js").Vehicle} Vehicle */
/** @typedef {{id: string, status: import("./feed.js").ShownStatus, x: number, y: number}} Spot at zoom 0 */
/** @typedef {{centre: L.LatLng, zoom: number}} View */

const EQUATOR_M = 40075017;
const PICK_PX = 14;
const STREET_ZOOM = 18;

/** At this zoom a pixel is about 3 mm. */
const MAX_ZOOM = 25;

export class FleetMap {
  #map = L.map(byId("map"), { zoomAnimation: false, maxZoom: MAX_ZOOM, minZoom: 2, worldCopyJump: true }).setView([20, 0], 2);
  #canvas = document.createElement("canvas");
  #chosen;
  /** @type {L.TileLayer | null} */
  #tiles = null;
  /** @type {Spot[]} */
  #spots = [];
  /** @type {import("./api.js").Hotspot[]} */
  #hotspots = [];
  /** @type {ReturnType<typeof import("./sources.js").coverage>} */
  #coverage = { bases: [], unreached: [] };
  /** @type {import("./availability.js").Availability | null} */
  #availability = null;
  #due = false;
  /** Whether the map has been brought to what the page is about. */
  #placed = false;
  /** Whether it goes on keeping to that. It does until the user moves it. */
  #following = true;
  #steering = false;
  /** @type {L.LatLng | null} where the chosen vehicle was last drawn */
  #cursor = null;
  tileFailure = "";

  /**
   * @param {(id: string) => void} onPick
   * @param {(atMs: number) => void} onMove
   */
  constructor(onPick, onMove) {
    this.#chosen = new TrackLayer(this.#map, onMove);
    byId("map").append(this.#canvas);
    const scale = L.control.scale({ imperial: false }).addTo(this.#map);
    // Leaflet's scale bar stops at a metre. Closer than that, the grid's caption tells the size.
    this.#map.on("zoomend", () => scale.getContainer()?.toggleAttribute("hidden", this.#map.getZoom() > 22));
    this.#map.attributionControl.setPrefix(false);
    this.#map.on("move resize", () => this.#redraw());
    this.#map.on("dragstart keydown", () => (this.#following = false));
    this.#map.on("zoomstart", () => (this.#following &&= this.#steering || this.#chosen.selection?.view === "follow"));
    this.#map.on("click", ({ latlng }) => {
      const spot = this.#nearest(latlng, this.#spots);
      const moment = this.#nearest(latlng, (this.#chosen.selection?.track.moments ?? []).flatMap((one) => this.#project(one)));
      if (spot) onPick(spot.id);
      else if (moment) onMove(moment.time_ms);
    });
    // Leaflet notices a change of the window's size, but not one of the page's layout.
    new ResizeObserver(() => this.#map.invalidateSize()).observe(byId("map"));
    this.#redraw();
  }

  /**
   * Without a credit of its own, the map names the tiles' host.
   * @param {{tiles: string, credit: string}} settings
   */
  useTiles({ tiles, credit }) {
    if (this.#tiles || !tiles) return;
    const host = new URL(tiles).hostname;
    const text = credit || (/(^|\.)openstreetmap\.org$/.test(host) ? "© OpenStreetMap contributors" : `Map: ${host}`);
    let loaded = 0;
    // Leaflet takes the credit as markup.
    this.#tiles = L.tileLayer(tiles, { attribution: make("span", {}, text).outerHTML, maxZoom: MAX_ZOOM, maxNativeZoom: 19 })
      .on("loading", () => (loaded = 0))
      .on("tileload", () => loaded++)
      .on("load", () => {
        this.tileFailure = loaded > 0 ? "" : `Could not load the street map from ${host}.`;
        this.#redraw();
      })
      .addTo(this.#map);
  }

  /**
   * @param {Vehicle[]} vehicles
   * @param {import("./feed.js").Feed} feed
   */
  showFleet(vehicles, feed) {
    const before = this.#spots;
    this.#spots = vehicles.flatMap((one) => this.#project({ id: one.id, status: feed.statusOf(one), lat_deg: one.lat_deg, lon_deg: one.lon_deg }));
    const isSame = (/** @type {Spot} */ spot, /** @type {number} */ i) => spot.x === before[i]?.x && spot.y === before[i].y && spot.status === before[i].status;
    if (this.#spots.length !== before.length || !this.#spots.every(isSame)) this.#redraw();
  }

  /** @param {ReturnType<typeof import("./sources.js").coverage>} coverage */
  showCoverage(coverage) {
    if (JSON.stringify(coverage) !== JSON.stringify(this.#coverage)) this.#redraw();
    this.#coverage = coverage;
  }

  /** @param {import("./api.js").Hotspot[]} hotspots */
  showHotspots(hotspots) {
    if (hotspots !== this.#hotspots && hotspots.length + this.#hotspots.length > 0) this.#redraw();
    this.#hotspots = hotspots;
  }

  /** @param {import("./availability.js").Availability | null} found */
  showAvailability(found) {
    if (found === this.#availability) return;
    this.#availability = found;
    if (found && this.#following) this.fit();
    this.#redraw();
  }

  /**
   * Shows the chosen vehicle, or none, and brings the map to what the page is about.
   * @param {import("./track-layer.js").Selection | null} selection
   */
  select(selection) {
    const changed = selection?.track !== this.#chosen.selection?.track;
    this.#chosen.show(selection);
    const at = latLng(selection?.place);
    if (!selection) {
      const inView = L.bounds([0, 0], this.#map.getSize());
      const isOutside = (/** @type {Spot} */ { x, y }) => !inView.contains(this.#map.latLngToContainerPoint(this.#map.unproject([x, y], 0)));
      if (!this.#placed || (this.#following && this.#spots.some(isOutside))) this.fit();
    } else if (selection.view === "follow" && at && this.#following) {
      this.#map.setView(at, this.#placed ? this.#map.getZoom() : STREET_ZOOM, { animate: false });
      this.#placed = true;
    } else if (selection.view === "track" && this.#following && (changed || !this.#placed)) {
      this.#showBounds(this.#chosen.trackBounds(), 21);
    } else if (selection.view === "track" && at && !changed && !at.equals(this.#cursor ?? at)) {
      this.#map.panInside(at, { padding: [30, 30], animate: false });
    }
    this.#cursor = at;
  }

  /** Shows the chosen vehicle's whole track, or else every vehicle on the map. */
  fit() {
    if (this.#chosen.selection) {
      this.#following = this.#chosen.selection.view === "track";
      this.#showBounds(this.#chosen.trackBounds(), 21);
    } else {
      this.#following = true;
      const spots = L.latLngBounds(this.#spots.map((spot) => this.#map.unproject([spot.x, spot.y], 0)));
      this.#showBounds(this.#availability ? availabilityBounds(this.#availability) : spots, 17);
    }
  }

  /** Comes close enough to see the protection circle, be it of centimetres. */
  zoomToPosition() {
    const { place, view } = this.#chosen.selection ?? {};
    const at = latLng(place);
    if (!at) return;
    this.#showBounds(at.toBounds(8 * (place?.hpl_m ?? 10)), MAX_ZOOM);
    this.#following = view === "follow";
  }

  /** Keeps the map from moving by itself. */
  stay() {
    this.#following = false;
  }

  /** @returns {View | null} null while the map finds its place by itself */
  get view() {
    return this.#placed && !this.#following ? { centre: this.#map.getCenter(), zoom: this.#map.getZoom() } : null;
  }

  /** @param {View | null} view null lets the map find what the page is about */
  set view(view) {
    this.#map.invalidateSize();
    if (view) this.#map.setView(view.centre, view.zoom, { animate: false });
    this.#placed = view !== null;
    this.#following = view === null;
  }

  /**
   * @param {L.LatLngBounds} bounds
   * @param {number} maxZoom
   */
  #showBounds(bounds, maxZoom) {
    if (!bounds.isValid()) return;
    const paddingPx = Math.min(70, this.#map.getSize().y / 7);
    // The buttons lie along the top.
    this.#placed = this.#steering = true;
    this.#map.fitBounds(bounds, { paddingTopLeft: [paddingPx, 70], paddingBottomRight: [paddingPx, paddingPx], maxZoom, animate: false });
    this.#steering = false;
  }

  /**
   * Nothing for what has no position.
   * @template {Record<"lat_deg" | "lon_deg", number | null>} T
   * @param {T} thing
   */
  #project(thing) {
    if (thing.lat_deg === null || thing.lon_deg === null) return [];
    const { x, y } = this.#map.project([thing.lat_deg, thing.lon_deg], 0);
    return [{ ...thing, x, y }];
  }

  /**
   * @template {{x: number, y: number}} T
   * @param {L.LatLng} clicked
   * @param {T[]} things
   */
  #nearest(clicked, things) {
    const at = this.#map.project(clicked, 0);
    const distancePx = (/** @type {T} */ thing) => Math.hypot(thing.x - at.x, thing.y - at.y) * 2 ** this.#map.getZoom();
    return things.filter((thing) => distancePx(thing) <= PICK_PX).sort((a, b) => distancePx(a) - distancePx(b))[0];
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
      if (!this.#tiles || this.tileFailure || this.#map.getZoom() > 22) this.#drawGrid(pen, size);
      this.#drawHotspots(pen);
      if (this.#availability) drawAvailability(pen, this.#map, this.#availability);
      this.#drawVehicles(pen, size);
      this.#drawCoverage(pen, size);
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
    pen.fillText(`Grid of ${sideM < 1 ? `${Math.round(100 * sideM)} cm` : sideM < 1000 ? `${sideM} m` : `${sideM / 1000} km`}, north up`, 8, size.y - 34);
  }

  /** @param {CanvasRenderingContext2D} pen */
  #drawHotspots(pen) {
    for (const square of this.#hotspots) {
      pen.fillStyle = `rgb(84 39 143 / ${0.12 + (0.6 * square.missed) / square.epochs})`;
      fillSquare(pen, this.#map, square);
    }
  }

  /**
   * A diamond for each base, with its label where that covers no other, and a ring around each vehicle that none reaches.
   * @param {CanvasRenderingContext2D} pen
   * @param {L.Point} size
   */
  #drawCoverage(pen, size) {
    const onScreen = (/** @type {{x: number, y: number}} */ { x, y }) => this.#map.latLngToContainerPoint(this.#map.unproject([x, y], 0));
    const unreached = new Set(this.#coverage.unreached.map(({ id }) => id));
    pen.strokeStyle = colour("degraded");
    pen.lineWidth = 2;
    for (const { x, y } of this.#spots.filter(({ id }) => unreached.has(id)).map(onScreen)) {
      pen.stroke(new Path2D(`M${x - 11} ${y}a11 11 0 1 0 22 0a11 11 0 1 0-22 0`));
    }
    /** @type {L.Bounds[]} */
    const labels = [];
    let drawn = 0;
    pen.font = "12px system-ui, sans-serif";
    pen.strokeStyle = "white";
    pen.lineJoin = "round";
    pen.lineWidth = 3;
    for (const base of this.#coverage.bases.flatMap((one) => this.#project(one))) {
      const { x, y } = onScreen(base);
      if (x < 0 || y < 0 || x > size.x || y > size.y) continue;
      drawn++;
      const diamond = new Path2D(`M${x} ${y - 9}l7 9l-7 9l-7-9Z`);
      pen.fillStyle = colour(base.sound ? "fixed" : "unsafe");
      pen.stroke(diamond);
      pen.fill(diamond);
      const box = L.bounds([x - 7, y - 9], [x + 10 + pen.measureText(base.label).width, y + 9]);
      if (labels.some((other) => other.intersects(box))) continue;
      labels.push(box);
      pen.strokeText(base.label, x + 10, y + 4);
      pen.fillText(base.label, x + 10, y + 4);
    }
    if (drawn > 0) this.#canvas.ariaLabel += `; bases: ${drawn}`;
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
 * @param {import("./feed.js").ShownStatus} status
 * @param {number} sidePx
 */
function sprite(status, sidePx) {
  const canvas = new OffscreenCanvas(Math.ceil(sidePx * devicePixelRatio), Math.ceil(sidePx * devicePixelRatio));
  const pen = canvas.getContext("2d");
  const shapes = { degraded: "M7 1L13.5 13H.5Z", unsafe: "M1 1H13V13H1Z", good: "M1.5 7a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0" };
  if (pen) {
    const shape = new Path2D(shapes[status === "silent" || status === "unknown" ? "good" : status]);
    pen.scale(canvas.width / 14, canvas.width / 14);
    pen.fillStyle = status === "silent" ? "white" : colour(status);
    pen.strokeStyle = status === "silent" ? colour(status) : status === "degraded" ? colour("ink") : "white";
    pen.lineWidth = status === "silent" ? 2.5 : 1;
    pen.fill(shape);
    pen.stroke(shape);
  }
  return canvas.transferToImageBitmap();
}
