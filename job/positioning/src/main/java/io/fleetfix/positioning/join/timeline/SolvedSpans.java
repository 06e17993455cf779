package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.GpsTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The epochs of one vehicle that have a solution, as runs at one interval. A day's drive is a few spans.
 *
 * @param spans in order of time; they do not overlap
 * @param horizonGpsNs up to this time, an earlier release may have solved epochs of which it kept no spans
 * @param packed the spans that are old or did not fit, in the order in which it was packed
 */
public record SolvedSpans(List<Span> spans, long horizonGpsNs, List<PackedSpans> packed) {
    static final SolvedSpans NONE = new SolvedSpans(List.of(), 0, List.of());
    static final long KEEP_MS = 30 * 86_400_000L;
    static final int MAX_SPANS = 4096;
    static final int SPANS_PER_PACK = 1024;

    /** A gap every ten seconds for 30 days. Beyond it, an epoch that comes again is solved again, and none is lost. */
    static final int MAX_PACKS = 256;

    /** One epoch can have tags this far apart: a converter may take out the receiver's clock offset, of up to 21 ms. */
    static final long TOLERANCE_NS = 25 * NS_PER_MS;

    /** The interval of a receiver at 100 Hz, less a step of its clock. */
    private static final long FASTEST_NS = 9 * NS_PER_MS;

    /** Usual intervals are multiples of this. A first gap that is near one differs from it by a step of the clock. */
    private static final long USUAL_NS = 50 * NS_PER_MS;

    private static final long CLOCK_STEP_NS = 2 * NS_PER_MS;

    /**
     * Epochs at {@code firstGpsNs + k * intervalNs}, for each k below {@code count}.
     *
     * @param intervalNs 0 for a single epoch that never had a neighbour
     * @param jitterNs how far a real tag was from its place, at most
     * @param solvedAtMs when the last of them was solved
     */
    public record Span(long firstGpsNs, long intervalNs, long count, long jitterNs, long solvedAtMs) {

        long lastGpsNs() {
            return firstGpsNs + (count - 1) * intervalNs;
        }

        boolean contains(long gpsNs) {
            long nearest = count == 1 ? 0 : Math.round((gpsNs - firstGpsNs) / (double) intervalNs);
            return abs(gpsNs - firstGpsNs - max(0, min(count - 1, nearest)) * intervalNs) <= toleranceNs(intervalNs);
        }

        Span part(long from, long until) {
            return new Span(firstGpsNs + from * intervalNs, intervalNs, until - from, jitterNs, solvedAtMs);
        }

        /** One span for this and the next, or null if an epoch is missing between them or their rates differ. */
        @Nullable
        Span joined(Span next) {
            long stepNs =
                    count > 1 ? intervalNs : next.count > 1 ? next.intervalNs : rounded(next.firstGpsNs - firstGpsNs);
            long total = count + next.count;
            if (stepNs > (GpsTime.END_WEEK * GpsTime.WEEK_NS) / total) {
                return null;
            }
            long offNs = max(
                    abs(next.firstGpsNs - firstGpsNs - count * stepNs),
                    abs(next.lastGpsNs() - firstGpsNs - (total - 1) * stepNs));
            long worstNs = max(jitterNs, offNs + next.jitterNs);
            return stepNs == 0 || worstNs > toleranceNs(stepNs)
                    ? null
                    : new Span(firstGpsNs, stepNs, total, worstNs, max(solvedAtMs, next.solvedAtMs));
        }
    }

    /** @param previousGpsNs the tag of the epoch before it in its upload, which tells a fast receiver from a repeat */
    boolean contains(long gpsNs, long previousGpsNs) {
        int after = firstAfter(gpsNs);
        if ((after < spans.size() && spans.get(after).contains(gpsNs))
                || (!packed.isEmpty() && packed.stream().anyMatch(pack -> pack.contains(gpsNs)))) {
            return true;
        }
        if (after == 0) {
            return false;
        }
        Span before = spans.get(after - 1);
        boolean nextAtHighRate =
                abs(before.lastGpsNs() - previousGpsNs) <= before.jitterNs && gpsNs - previousGpsNs >= FASTEST_NS;
        return !nextAtHighRate && before.contains(gpsNs);
    }

    /** Whether it can no longer be known if an epoch that is in no span was solved. */
    boolean hasForgotten(long gpsNs) {
        return gpsNs <= horizonGpsNs;
    }

    /** With one more epoch, which must be in no span. */
    SolvedSpans with(long gpsNs, long nowMs) {
        List<Span> all = new ArrayList<>(spans.size() + 2);
        all.addAll(spans);
        int at = firstAfter(gpsNs);
        if (at > 0 && all.get(at - 1).lastGpsNs() > gpsNs) {
            Span around = all.get(at - 1);
            long earlier = (gpsNs - around.firstGpsNs) / around.intervalNs + 1;
            all.set(at - 1, around.part(0, earlier));
            all.add(at, around.part(earlier, around.count));
        }
        all.add(at, new Span(gpsNs, 0, 1, 0, nowMs));
        for (int i = max(0, at - 2), end = at + 2; i < min(end, all.size() - 1); ) {
            Span both = all.get(i).joined(all.get(i + 1));
            if (both == null) {
                i++;
            } else {
                all.set(i, both);
                all.remove(i + 1);
                end--;
            }
        }
        if (all.size() <= MAX_SPANS) {
            return new SolvedSpans(List.copyOf(all), horizonGpsNs, packed);
        }
        return packing(all.subList(0, SPANS_PER_PACK), all.subList(SPANS_PER_PACK, all.size()));
    }

    /** With the spans of over 30 days ago packed. They are still needed, because a log may be of any age. */
    SolvedSpans prunedAt(long nowMs) {
        Predicate<Span> isOld = span -> span.solvedAtMs <= nowMs - KEEP_MS;
        List<Span> old = spans.stream().filter(isOld).toList();
        return old.isEmpty()
                ? this
                : packing(old, spans.stream().filter(isOld.negate()).toList());
    }

    /** The last pack is filled up first, or a few spans each hour would soon use up the packs. */
    private SolvedSpans packing(List<Span> old, List<Span> rest) {
        List<PackedSpans> packs = new ArrayList<>(packed);
        List<Span> content = new ArrayList<>(old);
        List<Span> last =
                packs.isEmpty() ? List.of() : packs.get(packs.size() - 1).unpacked();
        if (!last.isEmpty() && last.size() + old.size() <= SPANS_PER_PACK) {
            content.addAll(last);
            content.sort(Comparator.comparingLong(Span::firstGpsNs));
            packs.remove(packs.size() - 1);
        }
        packs.add(PackedSpans.of(content));
        return new SolvedSpans(
                List.copyOf(rest),
                horizonGpsNs,
                List.copyOf(packs.subList(max(0, packs.size() - MAX_PACKS), packs.size())));
    }

    private int firstAfter(long gpsNs) {
        if (spans.isEmpty() || spans.get(spans.size() - 1).firstGpsNs <= gpsNs) {
            // As for every live epoch.
            return spans.size();
        }
        int found = Collections.binarySearch(
                spans, new Span(gpsNs, 0, 1, 0, 0), Comparator.comparingLong(Span::firstGpsNs));
        return found >= 0 ? found + 1 : -found - 1;
    }

    private static long toleranceNs(long intervalNs) {
        return intervalNs == 0 ? TOLERANCE_NS : min(TOLERANCE_NS, intervalNs / 2);
    }

    private static long rounded(long gapNs) {
        long usualNs = Math.round(gapNs / (double) USUAL_NS) * USUAL_NS;
        return abs(gapNs - usualNs) <= CLOCK_STEP_NS ? usualNs : gapNs;
    }
}
