// The satellites by direction, with how much each counted.
import { colour, make, note } from "./dom.js";
import { metres, words } from "./words.js";

/** @typedef {import("./api.js").Signal} Signal */
/** @typedef {{x: number, y: number}} Spot */
/** @typedef {Spot & {best: Signal, own: Signal[]}} Placed one satellite, with the signal of it that counts most */

/** The drawing's units are about pixels. */
const HORIZON = 150;
const DOT = 6;
const LABEL = { width: 28, height: 13 };

/** A label is tried at these distances from its satellite, in twelve directions each. */
const LABEL_DISTANCES = [0, 8, 18, 30, 44, 60, 80, 105];

const COMPASS = ["N", "E", "S", "W"].map((name, i) => ({ name, ...polar(HORIZON + 13, 90 * i) }));

/** @param {Signal[]} signals */
export function skyPlot(signals) {
  /** @type {Map<string, Signal[]>} */
  const satellites = new Map();
  for (const signal of signals) satellites.set(signal.satellite, [...(satellites.get(signal.satellite) ?? []), signal]);
  const all = [...satellites.values()];
  const unplaced = all.filter((own) => own.every((signal) => signal.azimuth_deg === null)).flatMap((own) => own[0] ?? []);
  const reasons = [...new Set(unplaced.map((signal) => signal.status))];
  const outliers = signals.filter((one) => one.status === "outlier").map((one) => `${one.satellite} ${one.signal} (${metres(one.residual_m)})`);
  // Outliers get the nearest labels, and are drawn last, on top.
  const placed = all.flatMap(place).sort((a, b) => Number(a.best.status === "used") - Number(b.best.status === "used"));
  const labels = placeLabels(placed);
  const line = colour("line");
  const edge = HORIZON + 22;
  return [
    make(
      "svg:svg",
      { viewBox: `${-edge} ${-edge} ${2 * edge} ${2 * edge}`, role: "img", "aria-label": `Sky plot of ${satellites.size} satellites` },
      ...[1, 2 / 3, 1 / 3].map((share) => make("svg:circle", { r: HORIZON * share, fill: "none", stroke: line })),
      make("svg:path", { d: `M${-HORIZON} 0H${HORIZON}M0 ${-HORIZON}V${HORIZON}`, stroke: line }),
      ...COMPASS.map(({ name, x, y }) => make("svg:text", { x, y, "font-weight": "bold" }, name)),
      make("svg:path", { d: placed.map((satellite, i) => leader(satellite, labels[i] ?? satellite)).join(""), stroke: colour("unknown"), "stroke-width": 0.7 }),
      ...placed.map((satellite, i) => marker(satellite, labels[i] ?? satellite)).reverse(),
    ),
    note("The centre is overhead. A full disc has full weight, a small one little. A cross is an outlier with none."),
    note(outliers.length > 0 ? `Outliers: ${outliers.join(", ")}` : ""),
    ...reasons.map((reason) =>
      note(`${words(reason)}: ${unplaced.filter((one) => one.status === reason).map((one) => one.satellite).join(" ")}`),
    ),
  ];
}

/**
 * @param {number} radius
 * @param {number} azimuthDeg
 */
function polar(radius, azimuthDeg) {
  const azimuth = (azimuthDeg * Math.PI) / 180;
  return { x: Math.round(radius * Math.sin(azimuth)), y: Math.round(-radius * Math.cos(azimuth)) };
}

/**
 * Nothing for a satellite that was left out before its direction was known.
 * @param {Signal[]} own one satellite's signals
 * @returns {Placed[]}
 */
function place(own) {
  const seen = own.filter((signal) => signal.azimuth_deg !== null && signal.elevation_deg !== null);
  const [best] = seen.sort((a, b) => (b.weight ?? -1) - (a.weight ?? -1));
  return best ? [{ best, own, ...polar(HORIZON * (1 - Math.max(0, best.elevation_deg ?? 0) / 90), best.azimuth_deg ?? 0) }] : [];
}

/**
 * Gives each satellite's label the nearest place where it covers no disc and no other label.
 * @param {Spot[]} satellites
 */
function placeLabels(satellites) {
  /** @type {Spot[]} */
  const labels = [];
  /** @type {(a: Spot, b: Spot, width: number, height: number) => boolean} */
  const near = (a, b, width, height) => Math.abs(a.x - b.x) < width && Math.abs(a.y - b.y) < height;
  const isFree = (/** @type {Spot} */ spot) =>
    near(spot, { x: 0, y: 0 }, HORIZON + 8, HORIZON + 14) &&
    ![...COMPASS, ...labels].some((label) => near(spot, label, LABEL.width + 1, LABEL.height + 1)) &&
    !satellites.some((disc) => near(spot, disc, LABEL.width / 2 + DOT, LABEL.height / 2 + DOT));
  for (const { x, y } of satellites) {
    const tries = LABEL_DISTANCES.flatMap((distance) =>
      [180, 0, 90, 270, 150, 210, 30, 330, 120, 240, 60, 300].map((azimuthDeg) => ({
        x: x + polar(distance + DOT + LABEL.width / 2 + 1, azimuthDeg).x,
        y: y + polar(distance + DOT + LABEL.height / 2 + 1, azimuthDeg).y,
      })),
    );
    labels.push(tries.find(isFree) ?? { x, y: y + LABEL.height });
  }
  return labels;
}

/**
 * The line from a satellite to its label's edge.
 * @param {Spot} satellite
 * @param {Spot} label
 */
function leader({ x, y }, label) {
  const [dx, dy] = [label.x - x, label.y - y];
  const reach = 1 - Math.min(LABEL.width / 2 / Math.abs(dx), LABEL.height / 2 / Math.abs(dy));
  return `M${x} ${y}l${(reach * dx).toFixed(1)} ${(reach * dy).toFixed(1)}`;
}

/**
 * @param {Placed} satellite
 * @param {Spot} label
 */
function marker({ x, y, best, own }, label) {
  const shape =
    best.status === "used"
      ? [
          make("svg:circle", { r: DOT, fill: "white", stroke: colour("good") }),
          make("svg:circle", { r: DOT * Math.sqrt(best.weight ?? 0), fill: colour("good") }),
        ]
      : [make("svg:path", { d: "M-5-5L5 5M-5 5L5-5", stroke: colour("unsafe"), "stroke-width": 3 })];
  const story = own.map((one) => `${one.satellite} ${one.signal}: ${words(one.status)}, weight ${one.weight ?? 0}, residual ${metres(one.residual_m)}`);
  return make(
    "svg:g",
    { transform: `translate(${x} ${y})`, "data-status": best.status, "data-key": best.satellite },
    make("svg:title", {}, story.join("\n")),
    ...shape,
    make("svg:text", { x: label.x - x, y: label.y - y }, best.satellite),
  );
}
