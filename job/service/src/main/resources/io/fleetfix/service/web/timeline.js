// A track along time: its trust, its carrier-phase state and its alerts, with a cursor that can be moved through it.
import { byId, fill, make, setText } from "./dom.js";
import { clock, STATUS_WORDS, STATUSES, words } from "./words.js";

/** @typedef {import("./track.js").Track} Track */

const slider = /** @type {HTMLInputElement} */ (byId("cursor"));
const WIDTH = 1000;

/** The rows' tops and heights. A worse status is taller, so that colour is not all that tells them apart. */
const BARS = { unsafe: [0, 22], degraded: [6, 16], good: [12, 10], silent: [12, 10], fixed: [25, 7], float: [25, 7], alert: [35, 7] };

/** @type {Track | null} */
let shown = null;
let cursorMs = 0;

/** @param {(atMs: number) => void} onMove */
export function startTimeline(onMove) {
  slider.addEventListener("input", () => onMove(Number(slider.value)));
  // The arrow keys step from epoch to epoch, and so across a gap.
  slider.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!step || !shown || event.altKey || event.metaKey) return;
    event.preventDefault();
    const next = shown.moments[step > 0 ? shown.indexAt(cursorMs) + 1 : shown.indexAt((shown.momentAt(cursorMs)?.time_ms ?? cursorMs) - 1)];
    if (next) onMove(next.time_ms);
  });
}

/**
 * @param {Track} track
 * @param {number} atMs
 * @param {number} nowMs a span may reach into the future, but an alert that is still up does not
 */
export function showTimeline(track, atMs, nowMs) {
  if (track !== shown) draw(track, nowMs);
  shown = track;
  cursorMs = atMs;
  slider.value = String(atMs);
  slider.setAttribute("aria-valuetext", clock(atMs));
}

/**
 * @param {Track} track
 * @param {number} nowMs
 */
function draw(track, nowMs) {
  const { fromMs, toMs } = track.span;
  const x = (/** @type {number} */ unixMs) => WIDTH * Math.min(1, Math.max(0, (unixMs - fromMs) / (toMs - fromMs)));
  /** @type {(row: keyof BARS, style: string, run: {fromMs: number, toMs: number | null}, title: string) => Element} */
  const bar = (row, style, run, title) => {
    const [y = 0, height = 0] = BARS[row];
    // However short, a stretch stays visible.
    const width = Math.max(2, x(run.toMs ?? nowMs) - x(run.fromMs));
    const left = Math.min(x(run.fromMs), WIDTH - width);
    return make("svg:rect", { class: style, x: left.toFixed(1), y, width: width.toFixed(1), height }, make("svg:title", {}, `${title} from ${clock(run.fromMs)}`));
  };
  const trust = track.runs((moment) => moment.status).sort((a, b) => STATUSES.indexOf(b.value) - STATUSES.indexOf(a.value));
  const carrier = track.runs((moment) => moment.carrier);
  const gravestLast = [...track.episodes].sort((a, b) => b.alert.severity.localeCompare(a.alert.severity));
  fill(byId("strip"), [
    ...trust.map((run) => bar(run.value, run.value, run, STATUS_WORDS[run.value])),
    ...carrier.flatMap((run) => (run.value === "none" ? [] : bar(run.value, run.value, run, words(run.value)))),
    ...gravestLast.map((episode) => bar("alert", episode.alert.severity, episode, words(episode.alert.kind))),
  ]);
  Object.assign(slider, { min: fromMs, max: toMs });
  const [from, to] = [clock(fromMs), clock(toMs)];
  setText("strip-from", from.replace(" UTC", ""));
  // A date that both ends share is given once.
  setText("strip-to", from.slice(0, 11) === to.slice(0, 11) && to.includes("-") ? to.slice(11) : to);
}
