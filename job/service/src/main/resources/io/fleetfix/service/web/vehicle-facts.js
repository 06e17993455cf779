// One epoch in words and figures.
import { link, make } from "./dom.js";
import { linkTo } from "./route.js";
import { method, metres, plain, STATUS_WORDS } from "./words.js";

/**
 * @param {import("./feed.js").ShownStatus} status
 * @param {string} reason
 */
export function verdictLine(status, reason) {
  return make("strong", { class: `mark ${status}` }, STATUS_WORDS[status] + (reason && `: ${plain(reason)}`));
}

/**
 * @param {import("./api.js").Epoch} epoch
 * @param {import("./api.js").Solution | null} solution null if only the figures of a track's point are known
 * @param {string} when
 * @param {{stale?: boolean, atMs?: number}} context whether the vehicle may have moved on since; the time of a past epoch
 */
export function factList(epoch, solution, when, { stale, atMs }) {
  // The last decimal is about a millimetre with carrier phase, and a centimetre without.
  const precise = epoch.carrier !== "none";
  const degrees = (/** @type {number | null} */ value) => value?.toFixed(precise ? 8 : 7);
  /** @type {[string, ...(Node | string)[]][]} */
  const facts = [
    [stale ? "Last epoch" : "Epoch", when + (solution?.late ? ", sent later" : "")],
    [epoch.lat_deg !== null && (stale || epoch.hpl_m === null) ? "Last position" : "Position", epoch.lat_deg === null ? "–" : `${degrees(epoch.lat_deg)}, ${degrees(epoch.lon_deg)}`],
    ["Protection level", `${metres(epoch.hpl_m)} horizontal\n${metres(epoch.vpl_m)} vertical`],
    ["Mode", method(epoch), ...(solution?.source ? [" (", link(linkTo("source", solution.source, null, atMs), solution.source), ")"] : [])],
  ];
  if (solution?.base_distance_m != null) facts.push(["Base", `${metres(solution.base_distance_m)} away, data ${solution.base_age_s?.toFixed(1) ?? "–"} s old`]);
  facts.push(["Satellites", `${epoch.sats_used} used of ${epoch.sats_seen}`]);
  if (solution?.height_m != null) {
    const speed = 3.6 * Math.hypot(solution.vn_mps ?? NaN, solution.ve_mps ?? NaN);
    facts.push(["Height, speed", `${solution.height_m.toFixed(precise ? 3 : 1)} m, ${Number.isNaN(speed) ? "–" : speed.toFixed(0)} km/h`]);
  }
  if (solution?.heading_deg != null) facts.push(["Heading", `${Math.round(solution.heading_deg) % 360}°`]);
  return make("dl", {}, ...facts.flatMap(([name, ...value]) => [make("dt", {}, name), make("dd", {}, ...value)]));
}
