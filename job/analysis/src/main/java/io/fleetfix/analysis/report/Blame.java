package io.fleetfix.analysis.report;

import static java.lang.Math.abs;
import static java.lang.Math.hypot;
import static java.util.Objects.requireNonNull;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which satellites moved the position in a stretch, and which were rejected there. A satellite's pull is the difference
 * between two least-squares fits to an epoch's residuals, with the weights that they had: one with it, and one without.
 * So a large residual that had no weight pulls nothing.
 */
final class Blame implements SignalEpochs.Reader {

    /** The filter remembers, so the pull is the mean over this time before the worst epoch. */
    private static final long MEMORY_NS = 10 * GpsTime.NS_PER_S;

    /** A satellite is named if it accounts for this share of the error. Smaller pulls largely cancel each other. */
    private static final double EXPLAINED_SHARE = 0.5;

    /** A code with less weight than this counts as rejected, as in the status of {@code signals.csv}. */
    static final double REJECTED_WEIGHT = 0.05;

    /** The noise of sound codes pulls this far, and a filter averages it out. */
    private static final double CODE_NOISE_M = 0.5;

    private static final int MOST_NAMED = 3;

    private final Stretch stretch;
    private final Map<String, Vector3> pullSumsNedM = new HashMap<>();
    private final Map<String, DoubleSummaryStatistics> rejectedM = new TreeMap<>();
    private int fitted;
    private int epochs;

    private record Range(String satellite, Vector3 sightNed, double residualM, double weightPerM2) {
        char system() {
            return satellite.charAt(0);
        }
    }

    Blame(Stretch stretch) {
        this.stretch = stretch;
    }

    @Override
    public boolean wants(long gpsNs) {
        return !stretch.isHole() && (stretch.overlaps(gpsNs, gpsNs) || leadsToWorst(gpsNs));
    }

    @Override
    public void accept(long gpsNs, List<SignalEpochs.Signal> signals) {
        List<SignalEpochs.Signal> measured =
                signals.stream().filter(SignalEpochs.Signal::isMeasured).toList();
        if (stretch.overlaps(gpsNs, gpsNs)) {
            epochs++;
            measured.stream()
                    .collect(Collectors.groupingBy(SignalEpochs.Signal::satellite))
                    .forEach((satellite, own) -> {
                        if (own.stream().allMatch(signal -> signal.weight() < REJECTED_WEIGHT)) {
                            rejectedM
                                    .computeIfAbsent(satellite, any -> new DoubleSummaryStatistics())
                                    .accept(own.get(0).residualM());
                        }
                    });
        }
        List<Range> ranges = leadsToWorst(gpsNs) ? ranges(measured) : List.of();
        Vector3 withAllNedM = fitNedM(ranges);
        if (withAllNedM == null) {
            return;
        }
        fitted++;
        ranges.stream().map(Range::satellite).distinct().forEach(satellite -> {
            Vector3 withoutNedM = fitNedM(ranges.stream()
                    .filter(one -> !one.satellite().equals(satellite))
                    .toList());
            if (withoutNedM != null) {
                pullSumsNedM.merge(satellite, withAllNedM.minus(withoutNedM), Vector3::plus);
            }
        });
    }

    /** Such as {@code G02 adds 6.1 m}, the greatest effect first. */
    String atFault() {
        Solution at = stretch.at();
        Vector3 errorNedM = stretch.errorNedM();
        if (stretch.isHole() || at == null) {
            return "";
        }
        double leastM = Math.max(
                at.carrier() == Carrier.FIXED ? 0 : CODE_NOISE_M,
                errorNedM == null ? hypot(at.sigmaNM(), at.sigmaEM()) : EXPLAINED_SHARE * errorNedM.norm());
        String named = pullSumsNedM.entrySet().stream()
                .map(pull -> Map.entry(pull.getKey(), effectM(pull.getValue().times(1.0 / fitted), errorNedM)))
                .filter(effect -> effect.getValue() >= leastM)
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                .limit(MOST_NAMED)
                .map(effect -> effect.getKey() + (errorNedM == null ? " moves it by " : " adds ")
                        + Text.fixed(effect.getValue(), effect.getValue() < 1 ? 2 : 1) + " m")
                .collect(Collectors.joining(", "));
        return named.isEmpty() ? "No satellite explains it" : named;
    }

    /** Those that had no weight in half of the stretch or more, with their mean residuals. */
    String rejected() {
        List<String> all = rejectedM.entrySet().stream()
                .filter(one -> 2 * one.getValue().getCount() >= epochs)
                .sorted(Comparator.comparingDouble(one -> -abs(one.getValue().getAverage())))
                .map(one -> one.getKey() + (one.getValue().getAverage() > 0 ? " +" : " ")
                        + Text.fixed(one.getValue().getAverage(), 1) + " m")
                .toList();
        return all.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
                + (all.size() > MOST_NAMED ? " and " + (all.size() - MOST_NAMED) + " more" : "");
    }

    private boolean leadsToWorst(long gpsNs) {
        Solution at = stretch.at();
        return at != null && gpsNs <= at.gpsNs() && gpsNs >= Math.max(at.gpsNs() - MEMORY_NS, stretch.fromGpsNs());
    }

    /** A fixed position rests on its phases, which count alike. Any other rests on the codes. */
    private List<Range> ranges(List<SignalEpochs.Signal> signals) {
        boolean fixed = stretch.at() != null && stretch.at().carrier() == Carrier.FIXED;
        return signals.stream()
                .filter(one -> !fixed || one.ambiguity().equals("fixed"))
                .map(one -> new Range(
                        one.satellite(),
                        one.sightNed(),
                        fixed ? one.phaseResidualM() : one.residualM(),
                        fixed ? 1 : one.weight() / (one.sigmaM() * one.sigmaM())))
                .filter(one -> one.weightPerM2() > 0
                        && Double.isFinite(one.residualM() + one.sightNed().norm()))
                .toList();
    }

    /**
     * The part of the pull that lies along the error. A filter follows a pull slowly, so the error may hold only some of
     * it. Where the error is unknown, it is the pull's horizontal size.
     */
    private static double effectM(Vector3 pullNedM, @Nullable Vector3 errorNedM) {
        if (errorNedM == null) {
            return hypot(pullNedM.x(), pullNedM.y());
        }
        double alongM = pullNedM.dot(errorNedM.unit());
        boolean sideways = errorNedM.z() == 0 && 2 * alongM < hypot(pullNedM.x(), pullNedM.y());
        return sideways ? 0 : Math.min(alongM, errorNedM.norm());
    }

    /** The shift of position that fits best. Taking out a constellation's mean direction frees its clock. Null if it is not determined. */
    private static @Nullable Vector3 fitNedM(List<Range> ranges) {
        double total = ranges.stream().mapToDouble(Range::weightPerM2).sum();
        Map<Character, Vector3> meansNed = new HashMap<>();
        ranges.stream()
                .collect(Collectors.groupingBy(Range::system))
                .forEach((system, own) -> meansNed.put(
                        system,
                        own.stream()
                                .map(one -> one.sightNed().times(one.weightPerM2()))
                                .reduce(Vector3.ZERO, Vector3::plus)
                                .times(1
                                        / own.stream()
                                                .mapToDouble(Range::weightPerM2)
                                                .sum())));
        Matrix3 normal = Matrix3.ZERO;
        Vector3 right = Vector3.ZERO;
        for (Range range : ranges) {
            Vector3 row = requireNonNull(meansNed.get(range.system())).minus(range.sightNed());
            double weight = range.weightPerM2() / total;
            normal = normal.plus(new Matrix3(row.times(row.x()), row.times(row.y()), row.times(row.z())), weight);
            right = right.plus(row.times(weight * range.residualM()));
        }
        Matrix3 adjugate = new Matrix3(
                normal.y().cross(normal.z()),
                normal.z().cross(normal.x()),
                normal.x().cross(normal.y()));
        double determinant = normal.x().dot(adjugate.x());
        return determinant > 1e-7 ? adjugate.times(right).times(1 / determinant) : null;
    }
}
