package io.fleetfix.analysis.report;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.analysis.page.Series;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** One end of a fixed solution, and its likely cause. The phases, which only {@code signals.csv} has, sharpen that. */
final class FixLoss implements SignalEpochs.Reader {

    private static final int KEPT = 100;

    /** What the seconds before a loss had is compared with the worst of its first seconds. */
    private static final long BEFORE_NS = 3 * GpsTime.NS_PER_S;

    private static final long ONSET_NS = 5 * GpsTime.NS_PER_S;

    /** A count has fallen if no more than this share of it is left. */
    private static final double FALLEN = 0.7;

    /** A base's data is normally a few seconds old. */
    private static final double OLD_BASE_S = 10;

    /** The last fixed epoch. */
    final Solution before;

    final long fromGpsNs;

    /** NaN if the fix never came back. */
    final double seconds;

    private final long onsetEndGpsNs;
    private final String ofInput;
    private final String ofSky;

    /** By whole seconds from the loss. Not every epoch reports its phases, so each has the most of its second. */
    private final NavigableMap<Long, Phases> phases = new TreeMap<>();

    /** @param longest the longest ones, in order of time */
    record Losses(List<FixLoss> longest, int total) {}

    private record Phases(long usable, long fixed) {}

    private FixLoss(List<Solution> track, int first, int end, double longestStepS) {
        before = track.get(first - 1);
        fromGpsNs = track.get(first).gpsNs();
        seconds = end < track.size() ? GpsTime.seconds(track.get(end).gpsNs() - fromGpsNs) : Double.NaN;
        List<Solution> onset = track.subList(first, end).stream()
                .takeWhile(one -> one.gpsNs() < fromGpsNs + ONSET_NS - Truth.MATCH_NS)
                .toList();
        onsetEndGpsNs = onset.get(onset.size() - 1).gpsNs();
        double gapS = GpsTime.seconds(fromGpsNs - before.gpsNs());
        ofInput = gapS > longestStepS ? "No data came for " + Clock.duration(gapS) : ofCorrections(onset);
        int seen = onset.stream().mapToInt(Solution::satsSeen).min().orElseThrow();
        ofSky = seen <= FALLEN * before.satsSeen()
                ? "Blocked sky: the satellites in view fall from " + before.satsSeen() + " to " + seen
                : "";
    }

    static Losses in(Course course) {
        List<Solution> track = course.track();
        double longestStepS = Series.longestUsualStep(course.unixS());
        List<FixLoss> all = new ArrayList<>();
        for (int first = 1; first < track.size(); first++) {
            if (track.get(first - 1).carrier() == Carrier.FIXED
                    && track.get(first).carrier() != Carrier.FIXED) {
                int end = first;
                while (end < track.size() && track.get(end).carrier() != Carrier.FIXED) {
                    end++;
                }
                all.add(new FixLoss(track, first, end, longestStepS));
            }
        }
        return new Losses(longest(all, KEPT), all.size());
    }

    /** In order of time. */
    static List<FixLoss> longest(List<FixLoss> losses, int most) {
        return losses.stream()
                .sorted(Comparator.comparingDouble((FixLoss loss) -> loss.seconds)
                        .reversed())
                .limit(most)
                .sorted(Comparator.comparingLong(loss -> loss.fromGpsNs))
                .toList();
    }

    @Override
    public boolean wants(long gpsNs) {
        return gpsNs >= fromGpsNs - BEFORE_NS && gpsNs <= onsetEndGpsNs;
    }

    @Override
    public void accept(long gpsNs, List<SignalEpochs.Signal> signals) {
        long fixed =
                signals.stream().filter(one -> one.ambiguity().equals("fixed")).count();
        long floating =
                signals.stream().filter(one -> one.ambiguity().equals("float")).count();
        long continuous = signals.stream().filter(one -> one.phaseWeight() > 0).count();
        phases.merge(
                Math.floorDiv(gpsNs - fromGpsNs + GpsTime.NS_PER_MS * 20, GpsTime.NS_PER_S),
                new Phases(max(fixed + floating, continuous), fixed),
                (a, b) -> new Phases(max(a.usable(), b.usable()), max(a.fixed(), b.fixed())));
    }

    String cause(Alerts.Log alerts) {
        if (!ofInput.isEmpty()) {
            return ofInput;
        }
        if (alerts.episodes().stream()
                .anyMatch(alert -> alert.kind().equals(Text.word(AlertKind.INTERFERENCE))
                        && alert.fromGpsNs() <= fromGpsNs + ONSET_NS
                        && alert.toGpsNs() >= fromGpsNs)) {
            return "Interference: all signals weakened at once";
        }
        if (!ofSky.isEmpty() || phases.isEmpty()) {
            return ofSky.isEmpty()
                    ? "Neither the sky nor the corrections changed. With --explain, the phases say more"
                    : ofSky;
        }
        Phases had = phases.headMap(0L).values().stream()
                .reduce(new Phases(0, 0), (a, b) -> new Phases(max(a.usable(), b.usable()), max(a.fixed(), b.fixed())));
        Phases left = phases.tailMap(0L).values().stream()
                .reduce((a, b) -> new Phases(min(a.usable(), b.usable()), min(a.fixed(), b.fixed())))
                .orElse(had);
        if (left.usable() <= FALLEN * had.usable()) {
            return "The usable phases fall from " + had.usable() + " to " + left.usable()
                    + ", with the satellites still in view";
        }
        return left.fixed() > 0
                ? "Too weak a fix: " + left.fixed() + " of " + left.usable() + " phases have integers, after "
                        + had.fixed()
                : "The " + left.usable() + " phases slipped, or no longer fit their integers";
    }

    /** Empty if the corrections went on as before. */
    private String ofCorrections(List<Solution> onset) {
        Solution first = onset.get(0);
        if (first.mode() == Mode.BROADCAST) {
            return "The corrections ended";
        }
        if (first.baseAgeS() > OLD_BASE_S) {
            return "The base's data is " + Clock.duration(first.baseAgeS()) + " old";
        }
        return first.source().isEmpty() || first.source().equals(before.source())
                ? ""
                : "The corrections changed from " + before.source() + " to " + first.source();
    }
}
