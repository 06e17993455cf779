// One vehicle: its figures, its alerts, its sky and its last minutes.
import { byId, colour, fill, make, note } from "./dom.js";
import { alertEntry } from "./overview.js";
import { skyPlot } from "./sky-plot.js";
import { clock, metres, STATUS_WORDS, words } from "./words.js";

/** @typedef {Exclude<keyof import("./api.js").Point, "time_ms">} Column */

/** @type {{title: string, lines: [Column, string][], plot?: uPlot}[]} */
const CHARTS = [
  { title: "Protection level (m)", lines: [["hpl_m", "horizontal"], ["vpl_m", "vertical"]] },
  { title: "Risk", lines: [["risk", "risk"]] },
  { title: "Satellites", lines: [["sats_used", "used"], ["sats_seen", "seen"]] },
];

/** @param {string} message */
export function showNoVehicle(message) {
  fill(byId("vehicle-facts"), [note(message)]);
  byId("vehicle-plots").hidden = true;
}

/** @param {import("./api.js").Detail} detail */
export function showVehicle(detail) {
  const { vehicle, solution } = detail;
  const speed = solution?.vn_mps == null ? "–" : `${(3.6 * Math.hypot(solution.vn_mps, solution.ve_mps ?? 0)).toFixed(0)} km/h`;
  const facts = {
    [vehicle.hpl_m === null ? "Last position" : "Position"]:
      vehicle.lat_deg === null ? "–" : `${vehicle.lat_deg.toFixed(7)}, ${vehicle.lon_deg?.toFixed(7)}`,
    "Protection level": `${metres(vehicle.hpl_m)} horizontal, ${metres(solution?.vpl_m ?? null)} vertical`,
    Mode: words(vehicle.mode) + (solution?.source ? ` (${solution.source})` : ""),
    Satellites: solution ? `${solution.sats_used} used of ${solution.sats_seen}` : "–",
    "Height, speed": `${metres(solution?.height_m ?? null)}, ${speed}`,
    Heading: solution?.heading_deg == null ? "– (needs an IMU)" : `${(Math.round(solution.heading_deg) % 360).toFixed(0)}°`,
    "Last epoch": clock(vehicle.time_ms),
  };
  fill(byId("vehicle-facts"), [
    make("strong", { class: `mark ${vehicle.status}` }, STATUS_WORDS[vehicle.status] + (vehicle.reason && `: ${vehicle.reason}`)),
    make("dl", {}, ...Object.entries(facts).flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, value)])),
    ...detail.alerts.map(alertEntry),
  ]);
  byId("vehicle-plots").hidden = false;
  fill(byId("sky"), skyPlot(detail.sky));
  const times = detail.track.map((point) => point.time_ms / 1000);
  for (const chart of CHARTS) {
    chart.plot ??= newPlot(chart.title, chart.lines.map(([, label]) => label));
    chart.plot.setSize({ width: byId("charts").clientWidth, height: 120 });
    chart.plot.setData([times, ...chart.lines.map(([column]) => detail.track.map((point) => point[column]))]);
  }
}

/**
 * A second line is dashed, so that colour is not all that tells it from the first.
 * @param {string} title
 * @param {string[]} labels
 */
function newPlot(title, labels) {
  const time = (/** @type {number} */ seconds) => new Date(1000 * seconds).toISOString().slice(11, 19);
  return new uPlot(
    {
      title,
      width: 100,
      height: 120,
      cursor: { drag: { x: false, y: false } },
      scales: { y: { range: (_plot, _least, most) => [0, 1.15 * (most || 1)] } },
      axes: [{ size: 28, space: 80, values: (_plot, ticks) => ticks.map(time) }, { size: 42, space: 24 }],
      series: [
        { label: "UTC", value: (_plot, seconds) => (seconds == null ? "–" : time(seconds)) },
        ...labels.map((label, i) => ({ label, width: 2, stroke: colour(i === 0 ? "good" : "ink"), dash: i === 0 ? [] : [5, 4], points: { show: false } })),
      ],
    },
    undefined,
    byId("charts"),
  );
}
