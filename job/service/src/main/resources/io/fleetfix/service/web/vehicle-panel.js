// One vehicle, now or at a moment of its past: its figures, its alerts, its sky and its track.
import { alertEntry } from "./alerts.js";
import { query } from "./api.js";
import { showCharts } from "./charts.js";
import { byId, fill, link, make, note, setText } from "./dom.js";
import { reloadMs } from "./fault-pages.js";
import { useSetup } from "./overview.js";
import { iso, linkTo, spanParameters } from "./route.js";
import { skyPlot } from "./sky-plot.js";
import { showTimeline } from "./timeline.js";
import { Track } from "./track.js";
import { latLng } from "./track-layer.js";
import { factList, verdictLine } from "./vehicle-facts.js";
import { ago, clock, counted, duration, plain, shellWord, words } from "./words.js";

/** @typedef {import("./app.js").Page} Page */
/** @typedef {import("./api.js").Detail} Detail */
/** @typedef {import("./route.js").Span} Span */
/** @template T @typedef {import("./resources.js").Resource<T>} Resource */

/** A longer track is thinned to this many epochs. */
const POINTS = 2000;
const LISTED_ALERTS = 100;

/** The evidence of a moment is this long on either side. */
const EVIDENCE_MS = 60000;

/** @type {{inputs: unknown[], track: Track} | null} */
let made = null;

/**
 * @param {Page} page
 * @returns {import("./track-layer.js").Selection} what the map should show
 */
export function showVehicle(page) {
  const { feed, resources, route } = page;
  const path = `vehicles/${encodeURIComponent(route.name)}`;
  const everyMs = reloadMs(route.span, feed);
  /** @type {Resource<Detail>} */
  const detail = resources.use(path, "the vehicle", route.span ? everyMs : 1000, true);
  // The present shows the last five minutes, but a replay shows its whole drive, and so does a vehicle that is not live.
  const whole = !route.span && (feed.isReplay || detail.missing || detail.value?.solution?.late === true);
  const address = `${path}/track${query({ ...spanParameters(route.span), points: POINTS })}`;
  /** @type {Resource<import("./api.js").Track> | null} */
  const history = route.span || whole ? resources.use(address, "the vehicle's history", everyMs) : null;
  const track = trackOf(page, history?.value ?? null, detail.value);
  const atMs = route.span ? (route.atMs ?? track.moments.at(-1)?.time_ms ?? route.span.toMs) : null;

  setText("page-name", route.name);
  setText("track-note", trackNote(history?.value ?? null));
  byId("timeline").hidden = track.moments.length === 0 && !route.span;
  byId("charts").hidden = track.moments.length === 0;
  byId("sky-area").hidden = route.span !== null || !detail.value;
  byId("share").hidden = atMs === null;
  byId("share").setAttribute("href", linkTo("vehicle", route.name, route.span, atMs));
  showTimeline(track, atMs ?? track.span.toMs, feed.nowMs);
  if (track.moments.length > 0) showCharts(track, atMs);
  showEpisodes(page, track, history?.value?.more_alerts ?? false, detail.value?.alerts ?? null);
  showEvidence(page, atMs);
  if (atMs !== null) {
    const moment = track.momentAt(atMs);
    const last = latLng(moment) ? null : lastPlace(track, detail.value, atMs);
    const facts = moment ? pastFacts(page, track, moment) : [gapNote(track, atMs, history), ...alertsAt(page, track, atMs)];
    if (last) facts.splice(1, 0, make("p", {}, `Last position: ${last.lat_deg?.toFixed(7)}, ${last.lon_deg?.toFixed(7)}`, last.time_ms === null ? "" : `, at ${clock(last.time_ms)}`));
    fill(byId("vehicle-facts"), facts);
    return { track, place: last ?? moment, status: moment?.status ?? "unknown", view: history?.value || history?.failure ? "track" : "wait" };
  }
  const status = detail.value && detail.fresh ? feed.statusOf(detail.value.vehicle) : "unknown";
  fill(byId("vehicle-facts"), detail.value ? presentFacts(page, detail.value, status) : [absenceNote(page, detail, track)]);
  if (detail.value) showSky(page, detail.value);
  return { track, place: detail.value?.vehicle ?? null, status, view: whole ? "track" : "follow" };
}

/**
 * Made anew only when what it is made from has changed, and not each time that the cursor moves.
 * @param {Page} page
 * @param {import("./api.js").Track | null} history
 * @param {Detail | null} detail
 */
function trackOf({ feed, route }, history, detail) {
  // The present runs up to now, so that a vehicle's silence shows as a gap. Old data would shrink to nothing that way.
  const lastMs = Math.max(detail?.track.at(-1)?.time_ms ?? 0, Date.parse(history?.solutions.at(-1)?.time_utc ?? "1970"));
  const nowMs = 1000 * Math.ceil(feed.nowMs / 1000);
  const wanted = route.span ?? { fromMs: 0, toMs: lastMs > 0 && nowMs - lastMs > 600000 ? lastMs : Math.max(lastMs, nowMs) };
  const inputs = [history, detail, wanted.fromMs, wanted.toMs];
  if (!made || inputs.some((input, i) => input !== made?.inputs[i])) made = { inputs, track: new Track(history, detail, wanted, !route.span) };
  return made.track;
}

/**
 * @param {Page} page
 * @param {Detail} detail
 * @param {import("./feed.js").ShownStatus} status
 */
function presentFacts({ feed }, { vehicle, solution, alerts }, status) {
  const verdict = verdictLine(status, status === "unknown" ? "what follows is the last that was heard" : vehicle.reason);
  if (feed.state === "ended") verdict.append(" (at the replay's end)");
  const when = `${clock(vehicle.time_ms)}, ${ago(vehicle.time_ms, feed)}`;
  const stale = status === "silent" || status === "unknown";
  const facts = solution ? factList({ ...solution, lat_deg: vehicle.lat_deg, lon_deg: vehicle.lon_deg }, solution, when, { stale }) : note(`No epoch. Last heard ${when}.`);
  return [verdict, facts, ...alerts.map((alert) => alertEntry(alert, feed, true))];
}

/**
 * @param {Page} page
 * @param {Track} track
 * @param {import("./track.js").Moment} moment
 */
function pastFacts(page, track, moment) {
  const { feed } = page;
  const verdict = verdictLine(moment.status, moment.reason);
  verdict.prepend(`At ${clock(moment.time_ms)}: `);
  return [verdict, factList(moment, moment.solution, ago(moment.time_ms, feed), { atMs: moment.time_ms }), ...alertsAt(page, track, moment.time_ms)];
}

/**
 * @param {Page} page
 * @param {Track} track
 * @param {number} atMs
 */
function alertsAt({ feed }, track, atMs) {
  return track.episodes.filter(({ fromMs, toMs }) => fromMs <= atMs && atMs < (toMs ?? Infinity)).map(({ alert }) => alertEntry(alert, feed, false));
}

/**
 * Where a vehicle last was before a moment without a position. Its bound of then no longer holds.
 * @param {Track} track
 * @param {Detail | null} detail it knows a position from before the span, but not its time
 * @param {number} atMs
 */
function lastPlace(track, detail, atMs) {
  const known = track.moments.filter((moment) => moment.time_ms <= atMs && latLng(moment)).at(-1);
  const noneSince = detail && (detail.vehicle.time_ms <= atMs || (detail.vehicle.time_ms <= track.span.toMs && !track.moments.some(latLng)));
  const place = known ?? (noneSince && latLng(detail.vehicle) ? detail.vehicle : null);
  return place && { lat_deg: place.lat_deg, lon_deg: place.lon_deg, hpl_m: null, time_ms: known?.time_ms ?? null };
}

/**
 * @param {Track} track
 * @param {number} atMs
 * @param {Resource<unknown> | null} history
 */
function gapNote(track, atMs, history) {
  if (!history?.value) return note(history?.failure ? "History could not be loaded, so nothing is known of this moment." : "Loading…");
  const [before, after] = [track.moments[track.indexAt(atMs)], track.moments[track.indexAt(atMs) + 1]];
  const why = before && after
    ? `There is a gap of ${duration((after.time_ms - before.time_ms) / 1000)}, from ${clock(before.time_ms)} to ${clock(after.time_ms)}.`
    : before ? `The span's last epoch is at ${clock(before.time_ms)}.`
    : after ? `The span's first epoch is at ${clock(after.time_ms)}.`
    : "History holds nothing of this vehicle in this span.";
  return make("p", {}, make("strong", { class: "mark unknown" }, `No data at ${clock(atMs)}. `), why);
}

/**
 * @param {Page} page
 * @param {Resource<Detail>} detail
 * @param {Track} track
 */
function absenceNote({ feed, route }, detail, track) {
  const last = track.moments.at(-1);
  if (!detail.missing) return note(detail.failure ? "Not loaded." : "Loading…");
  if (!last) return note("No vehicle of this name has been heard of in the last day.");
  const past = link(linkTo("vehicle", route.name, null, last.time_ms), `${clock(last.time_ms)}, ${ago(last.time_ms, feed)}`);
  return make("p", {}, verdictLine("silent", "It has sent nothing live in the last day. "), "Its history ends at ", past, ".");
}

/** @param {import("./api.js").Track | null} history */
function trackNote(history) {
  if (!history?.step_s) return "";
  const step = history.step_s < 10 ? `${history.step_s.toFixed(1)} s` : duration(history.step_s);
  return `Thinned from ${counted(history.total, "epoch")} to the least trustworthy of each ${step}. A shorter span shows them all.`;
}

/**
 * @param {Page} page
 * @param {Detail} detail
 */
function showSky({ feed }, { sky, sky_time_ms, solution }) {
  setText("sky-age", sky_time_ms === null ? "" : ago(sky_time_ms, feed));
  const none = solution?.sats_used ? "No epoch has reported its satellites one by one yet." : "No satellite is in use.";
  fill(byId("sky"), sky.length > 0 ? skyPlot(sky) : [note(none)]);
}

/**
 * @param {Page} page
 * @param {Track} track
 * @param {boolean} incomplete whether history holds more than it gave
 * @param {import("./api.js").Alert[] | null} upNow null if that is not known
 */
function showEpisodes({ feed, route }, track, incomplete, upNow) {
  byId("episodes-area").hidden = !route.span && !feed.isReplay;
  const gravestFirst = [...track.episodes].sort((a, b) => a.alert.severity.localeCompare(b.alert.severity) || a.fromMs - b.fromMs);
  const entries = gravestFirst.slice(0, LISTED_ALERTS).map(({ alert, fromMs, toMs }) => {
    const moment = link(linkTo("vehicle", route.name, track.span, Math.max(fromMs, track.span.fromMs)), clock(fromMs));
    const since = upNow && !upNow.some(({ id }) => id === alert.id) ? ", but it is no longer up" : "";
    const end = toMs === null ? `, not cleared in this span${since}` : `, for ${duration((toMs - fromMs) / 1000)}`;
    const title = make("strong", { class: `mark ${alert.severity}` }, [words(alert.kind), ...alert.satellites].join(" "));
    return make("div", { class: "entry", "data-key": alert.id }, title, make("span", {}, plain(alert.message)), make("small", {}, moment, end));
  });
  const more = incomplete || track.episodes.length > LISTED_ALERTS;
  fill(byId("episodes"), [...entries, note(more ? "There are more. A shorter span shows them." : entries.length === 0 ? "None." : "")]);
}

/**
 * History keeps no single signals, so the page gives the commands that bring them back.
 * @param {Page} page
 * @param {number | null} atMs
 */
function showEvidence({ feed, resources, route }, atMs) {
  const setup = atMs === null || feed.isReplay ? null : useSetup(resources);
  byId("evidence-area").hidden = !setup;
  if (!setup || atMs === null) return;
  const span = `--from ${iso(atMs - EVIDENCE_MS)} --to ${iso(atMs + EVIDENCE_MS)}`;
  setText(
    "evidence",
    `./fleetfix export --data ${shellWord(setup.data_folder)} --vehicle=${shellWord(route.name)} ${span} --out evidence\n` +
      "./fleetfix solve --obs evidence --explain --out why\n./fleetfix report why",
  );
}
