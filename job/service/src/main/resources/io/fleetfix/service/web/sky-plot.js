// The satellites by direction, with how much each counted.
import { colour, make, note } from "./dom.js";
import { metres, words } from "./words.js";

/** @typedef {import("./api.js").Signal} Signal */

const HORIZON = 100;
const DOT = 5;

/** @param {Signal[]} signals */
export function skyPlot(signals) {
  if (signals.length === 0) return [note("No signal has been explained yet. That happens every explain_every_s.")];
  /** @type {Map<string, Signal[]>} */
  const satellites = new Map();
  for (const signal of signals) satellites.set(signal.satellite, [...(satellites.get(signal.satellite) ?? []), signal]);
  const all = [...satellites.values()];
  const unplaced = all.filter((own) => own.every((signal) => signal.azimuth_deg === null)).flatMap((own) => own[0] ?? []);
  const reasons = [...new Set(unplaced.map((signal) => signal.status))];
  const outliers = signals.filter((one) => one.status === "outlier").map((one) => `${one.satellite} ${one.signal} (${metres(one.residual_m)})`);
  const isOutlier = (/** @type {Element} */ drawn) => drawn.getAttribute("data-status") !== "used";
  const line = colour("line");
  return [
    make(
      "svg:svg",
      { viewBox: "-115 -115 230 230", role: "img", "aria-label": `Sky plot of ${satellites.size} satellites`, "text-anchor": "middle" },
      ...[1, 2 / 3, 1 / 3].map((share) => make("svg:circle", { r: HORIZON * share, fill: "none", stroke: line })),
      make("svg:path", { d: "M-100 0H100M0-100V100", stroke: line }),
      ...["N", "E", "S", "W"].map((name, i) =>
        make("svg:text", { x: 109 * Math.sin((i * Math.PI) / 2), y: 3 - 109 * Math.cos((i * Math.PI) / 2), "font-weight": "bold" }, name),
      ),
      ...all.flatMap(marker).sort((a, b) => Number(isOutlier(a)) - Number(isOutlier(b))),
    ),
    note("A full disc has full weight, a small one little. A cross is an outlier with none."),
    note(outliers.length > 0 ? `Outliers: ${outliers.join(", ")}` : ""),
    ...reasons.map((reason) =>
      note(`${words(reason)}: ${unplaced.filter((one) => one.status === reason).map((one) => one.satellite).join(" ")}`),
    ),
  ];
}

/**
 * Nothing for a satellite that was left out before its direction was known.
 * @param {Signal[]} own one satellite's signals
 */
function marker(own) {
  const best = own.reduce((a, b) => ((b.weight ?? -1) > (a.weight ?? -1) ? b : a));
  if (best.azimuth_deg === null || best.elevation_deg === null) return [];
  const radius = HORIZON * (1 - best.elevation_deg / 90);
  const azimuth = (best.azimuth_deg * Math.PI) / 180;
  const shape =
    best.status === "used"
      ? [
          make("svg:circle", { r: DOT, fill: "white", stroke: colour("good") }),
          make("svg:circle", { r: DOT * Math.sqrt(best.weight ?? 0), fill: colour("good") }),
        ]
      : [make("svg:path", { d: "M-4-4L4 4M-4 4L4-4", stroke: colour("unsafe"), "stroke-width": 2.5 })];
  const story = own.map((one) => `${one.satellite} ${one.signal}: ${words(one.status)}, weight ${one.weight ?? 0}, residual ${metres(one.residual_m)}`);
  return [
    make(
      "svg:g",
      { transform: `translate(${radius * Math.sin(azimuth)} ${-radius * Math.cos(azimuth)})`, "data-status": best.status },
      make("svg:title", {}, story.join("\n")),
      ...shape,
      make("svg:text", { y: 13, stroke: "white", "stroke-width": 2, "paint-order": "stroke" }, best.satellite),
    ),
  ];
}
