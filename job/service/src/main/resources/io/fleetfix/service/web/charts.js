// A track's figures over time. Its gaps are left empty.
import { byId, colour, make } from "./dom.js";

/** @typedef {import("./track.js").Track} Track */
/** @typedef {import("./api.js").Figure | "sats_used" | "sats_seen"} Column */
/** @typedef {{title: string, lines: [Column, string][], logarithmic?: boolean, meaning: string, plot?: uPlot}} Chart */

const HEIGHT_PX = 130;

/** Steps of the time axis. They are close enough together that every span has a tick. */
const TICKS_S = [
  ...[1, 60].flatMap((unit) => [1, 2, 5, 10, 20, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((hours) => 3600 * hours),
  ...[1, 2, 5, 10, 20, 50, 100, 365, 3650].map((days) => 86400 * days),
];

/** @type {uPlot.Axis} one line for each power of ten */
const DECADES = {
  splits: (_plot, _axis, least, most) => Array.from({ length: Math.round(Math.log10(most / least)) + 1 }, (_, i) => least * 10 ** i),
  filter: (_plot, splits) => splits,
  // The axis has room for four characters.
  values: (_plot, splits) => splits.map((value) => (value >= 1000 ? `${Math.round(value / 1000)}k` : String(Number(value.toPrecision(1))))),
};

/** @type {Chart[]} */
const CHARTS = [
  {
    title: "Protection level (m)",
    lines: [["hpl_m", "horizontal"], ["vpl_m", "vertical"]],
    logarithmic: true,
    meaning: "The true position is within this distance, except in rare epochs.",
  },
  {
    title: "Risk",
    lines: [["risk", "risk"]],
    meaning:
      "Risk is how much the measurements in use disagree with the position: the sum of their squared, weighted residuals. " +
      "It is no probability. A jump means that worse measurements had to be used.",
  },
  { title: "Satellites", lines: [["sats_used", "used"], ["sats_seen", "seen"]], meaning: "Drag across a chart to look closer at that time." },
];

/** @type {Track | null} */
let shown = null;
/** @type {number | null} */
let cursorMs = null;
/** @type {(span: import("./route.js").Span) => void} */
let zoomTo;

/** @param {typeof zoomTo} onZoom */
export function startCharts(onZoom) {
  zoomTo = onZoom;
}

/**
 * @param {Track} track
 * @param {number | null} atMs where to draw the cursor
 */
export function showCharts(track, atMs) {
  const width = byId("charts").clientWidth;
  const [isNew, moved] = [track !== shown, atMs !== cursorMs];
  shown = track;
  cursorMs = atMs;
  // An empty row after each unbroken run makes the line stop there.
  const rows = isNew ? track.runs(() => true).flatMap((run) => [...run.moments, { time_ms: run.toMs, empty: true }]) : [];
  for (const chart of CHARTS) {
    chart.plot ??= newPlot(chart);
    if (chart.plot.width !== width) chart.plot.setSize({ width, height: HEIGHT_PX });
    if (isNew) {
      const lines = chart.lines.map(([column]) => rows.map((row) => ("empty" in row ? null : row[column])));
      chart.plot.setData([rows.map((row) => row.time_ms / 1000), ...lines]);
    } else if (moved) {
      chart.plot.redraw(false);
    }
  }
}

/**
 * A second line is dashed, so that colour is not all that tells it from the first.
 * @param {Chart} chart
 */
function newPlot({ title, lines, logarithmic, meaning }) {
  const time = (/** @type {number} */ seconds) => new Date(1000 * seconds).toISOString().slice(11, 19);
  const tick = (/** @type {number} */ seconds) =>
    shown && shown.span.toMs - shown.span.fromMs > 86400000 ? new Date(1000 * seconds).toISOString().slice(5, 16).replace("T", " ") : time(seconds);
  /** @type {uPlot.Scale} */
  const y = logarithmic
    ? { distr: 3, range: (_plot, least, most) => [10 ** Math.floor(Math.log10(least || 1)), 10 ** (Math.floor(Math.log10(most || 1)) + 1)] }
    : { range: (_plot, _least, most) => [0, 1.15 * (most || 1)] };
  const plot = new uPlot(
    {
      title,
      width: 100,
      height: HEIGHT_PX,
      cursor: { drag: { x: true, y: false, setScale: false, dist: 8 } },
      scales: { x: { time: false, range: () => [(shown?.span.fromMs ?? 0) / 1000, (shown?.span.toMs ?? 1) / 1000] }, y },
      axes: [{ size: 28, space: 80, incrs: TICKS_S, values: (_plot, ticks) => ticks.map(tick) }, { size: 46, space: 24, ...(logarithmic && DECADES) }],
      padding: [8, 30, 0, 0],
      series: [
        { label: "UTC", value: (_plot, seconds) => (seconds == null ? "–" : time(seconds)) },
        ...lines.map(([, label], i) => ({ label, width: 2, stroke: colour(i === 0 ? "good" : "ink"), dash: i === 0 ? [] : [5, 4], points: { show: false } })),
      ],
      hooks: { draw: [drawCursor], setSelect: [zoomToSelection] },
    },
    undefined,
    byId("charts"),
  );
  byId("charts").append(make("p", { class: "note" }, meaning));
  return plot;
}

/** @param {uPlot} plot */
function drawCursor(plot) {
  if (cursorMs === null) return;
  plot.ctx.fillStyle = colour("ink");
  plot.ctx.fillRect(plot.valToPos(cursorMs / 1000, "x", true), plot.bbox.top, devicePixelRatio, plot.bbox.height);
}

/** @param {uPlot} plot */
function zoomToSelection(plot) {
  const { left, width } = plot.select;
  if (width === 0) return;
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  zoomTo({ fromMs: 1000 * Math.floor(plot.posToVal(left, "x")), toMs: 1000 * Math.ceil(plot.posToVal(left + width, "x")) });
}
