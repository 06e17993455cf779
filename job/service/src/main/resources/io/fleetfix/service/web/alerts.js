// Alerts, one by one and in groups. Each leads to what it is about.
import { link, make } from "./dom.js";
import { linkTo } from "./route.js";
import { ago, clock, counted, plain, words } from "./words.js";

/** @typedef {import("./api.js").Alert} Alert */
/** @typedef {import("./feed.js").Feed} Feed */

/**
 * @param {Alert} alert
 * @param {Feed} feed
 * @param {boolean} isUp whether it is still up. If not, its links lead to its own time
 */
export function alertEntry(alert, feed, isUp) {
  const timeMs = Date.parse(alert.time_utc);
  const atMs = isUp ? null : timeMs;
  const when = `${clock(timeMs)}, ${ago(timeMs, feed)}`;
  const satellites = alert.satellites.flatMap((name) => [" ", link(linkTo("satellite", name, null, atMs), name)]);
  const [satellite] = alert.satellites;
  const subject = satellite && alert.kind === "fleet_satellite_fault" ? { page: /** @type {const} */ ("satellite"), name: satellite } : null;
  const isPlace = alert.kind === "fleet_interference";
  const touched = isPlace ? linkTo("availability", "", null, timeMs) : linkTo(subject?.page ?? "source", subject?.name ?? alert.source ?? "", null, atMs);
  const way =
    alert.vehicle !== null
      ? [link(linkTo("vehicle", alert.vehicle), alert.vehicle), " · ", link(linkTo("vehicle", alert.vehicle, null, timeMs), when)]
      : [link(touched, "Vehicles that it touches"), ` · ${when}`];
  return make(
    "div",
    { class: "entry", "data-key": alert.id + alert.state },
    title(alert, ...satellites, alert.vehicle === null && !subject && !isPlace ? ` (${alert.source})` : ""),
    make("span", {}, plain(alert.message)),
    make("small", {}, ...way),
  );
}

/**
 * The alerts of one kind that are up, with the satellites that most of them name.
 * @param {import("./api.js").AlertGroup} group
 * @param {Feed} feed
 */
export function groupEntry(group, feed) {
  if (group.alerts === 1) return alertEntry(group.newest, feed, true);
  const satellites = Object.entries(group.satellites).sort((a, b) => b[1] - a[1]).slice(0, 8);
  return make(
    "div",
    { class: "entry", "data-key": group.newest.kind },
    title(group.newest),
    make("span", { class: "chips" }, ...satellites.map(([name, count]) => link(linkTo("satellite", name), `${name} (${count})`))),
    make(
      "small",
      {},
      link(linkTo("alerts", group.newest.kind), `${counted(group.alerts, "alert")} on ${counted(group.vehicles, "vehicle")}`),
      ` · the newest ${ago(Date.parse(group.newest.time_utc), feed)}`,
    ),
  );
}

/**
 * Raisings and clearings, with those of one kind folded together. A group's entries are made only when it is opened.
 * @param {Alert[]} alerts
 * @param {Feed} feed
 * @param {Element} parent where they are shown, which tells the open groups
 */
export function foldedEntries(alerts, feed, parent) {
  const opened = [...parent.querySelectorAll("details[open]")].map((group) => group.getAttribute("data-key"));
  /** @type {Map<string, [Alert, ...Alert[]]>} */
  const groups = new Map();
  for (const alert of alerts) {
    const key = `${alert.kind} ${alert.state}`;
    if (!groups.get(key)?.push(alert)) groups.set(key, [alert]);
  }
  return [...groups].map(([key, group]) => {
    if (group.length === 1) return alertEntry(group[0], feed, false);
    const newestMs = group.reduce((newest, one) => Math.max(newest, Date.parse(one.time_utc)), 0);
    return make(
      "details",
      { class: "entry", "data-key": key },
      make("summary", {}, title(group[0]), make("small", {}, ` ${group.length} times, last ${ago(newestMs, feed)}`)),
      ...(opened.includes(key) ? group.map((one) => alertEntry(one, feed, false)) : []),
    );
  });
}

/**
 * @param {Alert} alert
 * @param {...(Node | string)} rest
 */
function title(alert, ...rest) {
  const grade = alert.state === "cleared" ? "cleared" : alert.severity;
  return make("strong", { class: `mark ${grade}` }, `${words(grade)}: ${words(alert.kind)}`, ...rest);
}
