// Availability on the map's canvas: its squares, and its worst places by their numbers.
import { colour } from "./dom.js";

/** @typedef {import("./availability.js").Availability} Availability */

/** @param {Availability} found */
export function availabilityBounds({ squares }) {
  return L.latLngBounds(squares.flatMap((one) => [L.latLng(one.south_deg, one.west_deg), L.latLng(one.north_deg, one.east_deg)]));
}

/**
 * The worst come first in both lists, and are drawn last.
 * @param {CanvasRenderingContext2D} pen
 * @param {L.Map} map
 * @param {Availability} found
 */
export function drawAvailability(pen, map, { squares, places }) {
  pen.save();
  for (const square of [...squares].reverse()) {
    const lost = square.lost_m / square.driven_m;
    pen.fillStyle = colour(lost > 0.001 ? "unsafe" : "available");
    pen.globalAlpha = lost > 0.001 ? 0.2 + 0.75 * Math.sqrt(lost) : 0.6;
    fillSquare(pen, map, square);
  }
  Object.assign(pen, { globalAlpha: 1, font: "bold 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const [index, place] of [...places.entries()].reverse()) {
    const { x, y } = map.latLngToContainerPoint([place.lat_deg, place.lon_deg]);
    pen.fillStyle = colour("ink");
    pen.fill(new Path2D(`M${x} ${y}l-7-9a10 10 0 1 1 14 0Z`));
    pen.fillStyle = "white";
    pen.fillText(String(index + 1), x, y - 16);
  }
  pen.restore();
}

/**
 * However far the map is zoomed out, a square stays visible.
 * @param {CanvasRenderingContext2D} pen
 * @param {L.Map} map
 * @param {Record<"south_deg" | "west_deg" | "north_deg" | "east_deg", number>} square
 */
export function fillSquare(pen, map, square) {
  const from = map.latLngToContainerPoint([square.north_deg, square.west_deg]);
  const to = map.latLngToContainerPoint([square.south_deg, square.east_deg]);
  pen.fillRect(from.x, from.y, Math.max(4, to.x - from.x), Math.max(4, to.y - from.y));
}
