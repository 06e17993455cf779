// The address after "#" says all that is shown, so that any view can be shared as a link.
import { query } from "./api.js";

/**
 * @typedef {object} Route
 * @property {"fleet" | "vehicle" | "satellite" | "source" | "alerts" | "availability"} page
 * @property {string} name of the vehicle, satellite, source or kind of alert; else empty
 * @property {Span | null} span null for the present
 * @property {number | null} atMs the moment within the span
 * @property {string} mistake what could not be read; empty if nothing
 */

/** @typedef {{fromMs: number, toMs: number}} Span */

/** A link that gives only a moment shows this much before and after it. */
const AROUND_MS = 600000;

/**
 * @param {string} hash
 * @returns {Route}
 */
export function parseRoute(hash) {
  const [, page = "fleet", encoded = "", search = ""] = /^#\/(vehicle|satellite|source|alerts|availability)(?:\/([^?]*))?(?:\?(.*))?$/.exec(hash) ?? [];
  const parameters = new URLSearchParams(search);
  let mistake = "";
  const [atMs = null, fromMs, toMs] = ["at", "from", "to"].map((key) => {
    const text = parameters.get(key);
    const unixMs = text === null ? null : parseTime(text);
    if (!Number.isNaN(unixMs)) return unixMs;
    mistake = `In this link, "${text}" is not a time such as 2026-03-01T08:00:00Z.`;
    return null;
  });
  const middleMs = atMs ?? fromMs ?? toMs;
  const span = middleMs == null ? null : { fromMs: fromMs ?? Math.max(0, middleMs - AROUND_MS), toMs: toMs ?? middleMs + AROUND_MS };
  if (span && span.toMs <= span.fromMs) mistake = "The span must end after it begins.";
  const name = decode(encoded);
  const known = /** @type {Route["page"]} */ (name === "" && page !== "alerts" && page !== "availability" ? "fleet" : page);
  return { page: known, name, span: mistake ? null : span, atMs: mistake ? null : atMs, mistake };
}

/**
 * ISO 8601, in UTC unless it has a zone. NaN if it is not.
 * @param {string} text
 */
export function parseTime(text) {
  // In a query, the plus sign of a zone arrives as a space.
  const [, date, time = "T00:00", zone = "Z"] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?(Z|[-+ ]\d\d:\d\d)?$/.exec(text) ?? [];
  // Date.parse would make 2 March of 30 February.
  const exists = date && new Date(date).toJSON()?.startsWith(date);
  return exists ? Date.parse(date + time + zone.replace(" ", "+")) : NaN;
}

/** @param {number | null | undefined} unixMs */
export function iso(unixMs) {
  return unixMs == null ? null : new Date(unixMs).toISOString().replace(".000", "");
}

/** @param {Span | null} span */
export function spanParameters(span) {
  return { from: iso(span?.fromMs), to: iso(span?.toMs) };
}

/**
 * @param {Route["page"]} page
 * @param {string} name
 * @param {Span | null} span
 * @param {number | null} atMs
 */
export function linkTo(page, name, span = null, atMs = null) {
  return `#/${page}${name && `/${encodeURIComponent(name)}`}${query({ at: iso(atMs), ...spanParameters(span) })}`;
}

/** @param {string} encoded */
function decode(encoded) {
  try {
    return decodeURIComponent(encoded);
  } catch {
    // A percent sign that somebody typed stands for itself.
    return encoded;
  }
}
