// One vehicle's epochs over a span, from history and from the service's last five minutes, with the gaps between them.

/** @typedef {import("./api.js").Alert} Alert */
/** @typedef {import("./route.js").Span} Span */

/**
 * An epoch. It stands for the time until `untilMs`. If the next one begins later than that, there is a gap.
 * @typedef {import("./api.js").Point & {solution: import("./api.js").Solution | null, untilMs: number}} Moment
 */

/** An alert from its raising to its clearing. @typedef {{alert: Alert, fromMs: number, toMs: number | null}} Episode */

/** Epochs that are this many of the usual intervals apart have a gap between them. */
const GAP_INTERVALS = 2.5;

/** No receiver is slower than this, so a few epochs that lie further apart are gaps and not a slow rate. */
const LONGEST_INTERVAL_MS = 30000;

export class Track {
  /** @type {Moment[]} oldest first */
  moments;
  /** @type {Episode[]} */
  episodes;
  /** @type {Span} what the timeline covers */
  span;

  /**
   * @param {import("./api.js").Track | null} history
   * @param {import("./api.js").Detail | null} detail it carries on where history, which runs behind, ends
   * @param {Span} wanted
   * @param {boolean} trim whether the timeline begins with the first epoch, and not with the wanted span
   */
  constructor(history, detail, wanted, trim) {
    const stored = (history?.solutions ?? []).flatMap((solution, i) => {
      const verdict = history?.verdicts[i];
      return verdict ? { ...solution, ...verdict, solution, time_ms: Date.parse(solution.time_utc), untilMs: 0 } : [];
    });
    const storedToMs = stored.at(-1)?.time_ms ?? wanted.fromMs - 1;
    const recent = (detail?.track ?? []).map((point) => ({ ...point, solution: null, untilMs: 0 }));
    const newer = recent.filter((point) => point.time_ms > storedToMs && point.time_ms <= wanted.toMs);
    this.moments = [...stored, ...newer];
    const stepMs = 1000 * (history?.step_s ?? 0);
    const [storedMs, recentMs] = [usualIntervalMs(stored, stepMs), usualIntervalMs(recent, 0)];
    this.moments.forEach((moment, i) => {
      const nextMs = this.moments[i + 1]?.time_ms ?? Infinity;
      // From history's last epoch to the first recent one, the coarser of the two rates holds.
      const usualMs = i >= stored.length ? recentMs : i === stored.length - 1 ? Math.max(storedMs, recentMs) : storedMs;
      moment.untilMs = nextMs - moment.time_ms <= GAP_INTERVALS * usualMs ? nextMs : moment.time_ms + usualMs;
    });
    const fromMs = trim ? (this.moments[0]?.time_ms ?? wanted.toMs) : wanted.fromMs;
    this.span = { fromMs: Math.min(fromMs, wanted.toMs - 1000), toMs: wanted.toMs };
    this.episodes = episodes([history?.open, history?.alerts, detail?.track_alerts, detail?.alerts].flatMap((alerts) => alerts ?? [])).filter(
      ({ fromMs, toMs }) => fromMs <= wanted.toMs && (toMs ?? Infinity) >= this.span.fromMs,
    );
  }

  /**
   * The place in `moments` of the last epoch at or before a time; -1 if there is none.
   * @param {number} unixMs
   */
  indexAt(unixMs) {
    const after = this.moments.findIndex((moment) => moment.time_ms > unixMs);
    return (after < 0 ? this.moments.length : after) - 1;
  }

  /**
   * Null in a gap.
   * @param {number} unixMs
   */
  momentAt(unixMs) {
    const moment = this.moments[this.indexAt(unixMs)];
    return moment && unixMs < moment.untilMs ? moment : null;
  }

  /**
   * Stretches without a gap in which a property stays the same.
   * @template T
   * @param {(moment: Moment) => T} property
   */
  runs(property) {
    /** @type {{value: T, fromMs: number, toMs: number, moments: Moment[]}[]} */
    const runs = [];
    for (const moment of this.moments) {
      const run = runs.at(-1);
      if (run?.toMs === moment.time_ms && run.value === property(moment)) {
        run.moments.push(moment);
        run.toMs = moment.untilMs;
      } else {
        runs.push({ value: property(moment), fromMs: moment.time_ms, toMs: moment.untilMs, moments: [moment] });
      }
    }
    return runs;
  }
}

/**
 * The median step. In a thinned track it is no less than the stretch that one epoch stands for.
 * @param {{time_ms: number}[]} points
 * @param {number} stepMs
 */
function usualIntervalMs(points, stepMs) {
  const steps = points.slice(1).map((point, i) => point.time_ms - (points[i]?.time_ms ?? 0)).sort((a, b) => a - b);
  return Math.max(stepMs, Math.min(LONGEST_INTERVAL_MS, steps[Math.floor((steps.length - 1) / 2)] ?? 1000));
}

/** @param {Alert[]} changes raisings and clearings, of which any may come twice */
function episodes(changes) {
  const unique = new Map(changes.map((alert) => [alert.id + alert.state, alert]));
  /** @type {Episode[]} */
  const all = [];
  /** @type {Map<string, Episode>} */
  const up = new Map();
  for (const alert of [...unique.values()].sort((a, b) => Date.parse(a.time_utc) - Date.parse(b.time_utc))) {
    // The first release's clearings have no id in common with their raisings.
    const condition = `${alert.kind} ${alert.satellites}`;
    const timeMs = Date.parse(alert.time_utc);
    const earlier = up.get(condition);
    if (earlier) earlier.toMs = timeMs;
    up.delete(condition);
    if (alert.state === "raised") {
      const episode = { alert, fromMs: timeMs, toMs: null };
      all.push(episode);
      up.set(condition, episode);
    }
  }
  return all;
}
