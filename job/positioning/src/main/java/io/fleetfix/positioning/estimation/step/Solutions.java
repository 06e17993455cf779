package io.fleetfix.positioning.estimation.step;

import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.asin;
import static java.lang.StrictMath.atan2;

import io.fleetfix.positioning.estimation.blocks.Attitude;
import io.fleetfix.positioning.estimation.filter.Estimate;
import io.fleetfix.positioning.estimation.filter.SignalUse;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.sky.Excluded;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Puts what the filter and the monitor found into the form that users get. */
final class Solutions {

    private Solutions() {}

    static Solution of(String vehicle, Sky sky, Estimate estimate, ProtectionLevels levels, boolean explain) {
        Geodetic place = Geodetic.of(estimate.positionEcefM());
        Vector3 velocity = estimate.velocityNedMPerS();
        Vector3 variance = estimate.varianceNedM2();
        Mode mode = estimate.mode();
        Attitude attitude = estimate.attitude();
        Vector3 anglesDeg = attitude == null
                ? Vector3.ZERO.times(Double.NaN)
                : attitude.anglesRad().times(toDegrees(1));
        return new Solution(
                vehicle,
                GpsTime.week(sky.gpsNs()),
                GpsTime.secondsOfWeek(sky.gpsNs()),
                toDegrees(place.latRad()),
                toDegrees(place.lonRad()),
                place.heightM(),
                velocity.x(),
                velocity.y(),
                velocity.z(),
                sqrt(variance.x()),
                sqrt(variance.y()),
                sqrt(variance.z()),
                levels.horizontalM(),
                levels.verticalM(),
                mode,
                sky.satellitesSeen(),
                estimate.satellitesUsed(),
                estimate.selection().risk(),
                mode != Mode.PREDICTED && estimate.selection().shortfall() == 0,
                estimate.selection().penalty(),
                mode == Mode.PREDICTED ? "" : estimate.ranges().source(),
                explain ? reports(estimate.signals(), estimate.ranges().excluded()) : List.of(),
                estimate.selection().gap(),
                anglesDeg.x(),
                anglesDeg.y(),
                anglesDeg.z());
    }

    static Solution none(String vehicle, Sky sky, boolean explain) {
        double no = Double.NaN;
        int week = GpsTime.week(sky.gpsNs());
        double tow = GpsTime.secondsOfWeek(sky.gpsNs());
        return new Solution(
                vehicle,
                week,
                tow,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                no,
                Mode.NONE,
                sky.satellitesSeen(),
                0,
                no,
                false,
                no,
                "",
                explain ? reports(List.of(), sky.allExcluded()) : List.of(),
                no,
                no,
                no,
                no);
    }

    private static List<SignalReport> reports(List<SignalUse> uses, List<Excluded> excluded) {
        return Stream.concat(
                        uses.stream().map(use -> Map.entry(use.range().observation(), report(use))),
                        excluded.stream().map(one -> Map.entry(one.observation(), report(one))))
                .sorted(Map.Entry.comparingByKey(
                        Comparator.comparing(Observation::satellite).thenComparing(Observation::signal)))
                .map(Map.Entry::getValue)
                .toList();
    }

    private static SignalReport report(SignalUse use) {
        Observation observation = use.range().observation();
        Vector3 sight = use.range().sightNed();
        return new SignalReport(
                observation.satellite().toString(),
                observation.signal(),
                use.used() ? "used" : "outlier",
                use.range().corrected(),
                (toDegrees(atan2(sight.y(), sight.x())) + 360) % 360,
                toDegrees(asin(min(1, -sight.z()))),
                observation.cn0DbHz(),
                use.residualM(),
                use.sigmaM(),
                use.codeWeight(),
                use.rateWeight(),
                use.stepWeight());
    }

    private static SignalReport report(Excluded excluded) {
        Observation observation = excluded.observation();
        String status = excluded.reason().name().toLowerCase(Locale.ROOT);
        double no = Double.NaN;
        return new SignalReport(
                observation.satellite().toString(),
                observation.signal(),
                status,
                false,
                no,
                no,
                observation.cn0DbHz(),
                no,
                no,
                no,
                no,
                no);
    }
}
