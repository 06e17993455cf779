package io.fleetfix.positioning.estimation;

import static io.fleetfix.positioning.gnss.Trig.atan2;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.asin;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.code.model.Attitude;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.sky.Excluded;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.PhaseReport;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.result.SolutionBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts what the filter and the monitor found into the form that users get. */
final class Solutions {

    private Solutions() {}

    /** The base in use; both are NaN without one. The age is that of its phases, or else of its code corrections. */
    private record Base(double ageS, double distanceM) {
        static Base of(Estimate estimate, long gpsNs) {
            CorrectionView.Base station =
                    estimate.mode() == Mode.DGNSS ? estimate.ranges().station() : null;
            if (station == null) {
                return new Base(Double.NaN, Double.NaN);
            }
            BasePhases phases = station.source().latest(BasePhases.class, 0, gpsNs + BasePhases.SAME_EPOCH_NS);
            long baseGpsNs = phases == null ? station.lines().gpsNs() : phases.gpsNs();
            return new Base(max(0, GpsTime.seconds(gpsNs - baseGpsNs)), station.distanceM());
        }
    }

    /** The phases are null unless the solution is to say what became of each signal. */
    static Solution of(
            String vehicle,
            Sky sky,
            Estimate estimate,
            Reported reported,
            boolean usable,
            @Nullable Map<Observation, PhaseReport> phases) {
        ProtectionLevels levels = reported.position().levels();
        Geodetic place = Geodetic.of(reported.position().ecefM());
        Matrix3 covariance = reported.position().covarianceNedM2();
        List<Map.Entry<Observation, SignalReport>> reports = phases == null
                ? List.of()
                : reports(estimate.signals(), estimate.ranges().excluded());
        Base base = Base.of(estimate, sky.gpsNs());
        Vector3 velocity = estimate.velocityNedMPerS();
        Vector3 variance = covariance.diagonal();
        Mode mode = estimate.mode();
        Attitude attitude = estimate.attitude();
        Vector3 anglesDeg = attitude == null
                ? Vector3.ZERO.times(Double.NaN)
                : attitude.anglesRad().times(toDegrees(1));
        return new SolutionBuilder(vehicle, sky.gpsNs())
                .position(mode, toDegrees(place.latRad()), toDegrees(place.lonRad()), place.heightM())
                .velocity(velocity.x(), velocity.y(), velocity.z())
                .sigmas(sqrt(variance.x()), sqrt(variance.y()), sqrt(variance.z()))
                .covarianceNeM2(covariance.x().y())
                .levels(levels.horizontalM(), levels.verticalM())
                .trackLevels(levels.alongTrack().sizeM(), levels.crossTrack().sizeM())
                .satellites(sky.satellitesSeen(), estimate.satellitesUsed())
                .selection(
                        estimate.selection().risk(),
                        mode != Mode.PREDICTED && reported.shortfall() == 0,
                        estimate.selection().penalty())
                .gap(estimate.selection().gap())
                .source(mode == Mode.PREDICTED ? "" : estimate.ranges().source())
                .attitude(anglesDeg.x(), anglesDeg.y(), anglesDeg.z())
                .carrier(reported.carrier())
                .base(base.ageS(), base.distanceM())
                .clockOffsetS(estimate.clockOffsetS())
                .hdop(estimate.hdop())
                .usable(usable)
                .explanation(
                        reports.stream().map(Map.Entry::getValue).toList(),
                        phases == null || reported.carrier() == Carrier.NONE
                                ? List.of()
                                : reports.stream()
                                        .map(report -> phases.getOrDefault(report.getKey(), PhaseReport.NONE))
                                        .toList(),
                        phases == null
                                ? List.of()
                                : levels.all().stream()
                                        .map(level -> level.setBy().name().toLowerCase(Locale.ROOT))
                                        .toList())
                .build();
    }

    static Solution none(String vehicle, Sky sky, boolean explain) {
        List<SignalReport> signals = explain
                ? reports(List.of(), sky.allExcluded()).stream()
                        .map(Map.Entry::getValue)
                        .toList()
                : List.of();
        return Solution.none(vehicle, sky.gpsNs(), sky.satellitesSeen(), signals);
    }

    private static List<Map.Entry<Observation, SignalReport>> reports(List<SignalUse> uses, List<Excluded> excluded) {
        List<Map.Entry<Observation, SignalReport>> reports = new ArrayList<>(uses.size() + excluded.size());
        uses.forEach(use -> reports.add(Map.entry(use.range().observation(), report(use))));
        excluded.forEach(one -> reports.add(Map.entry(one.observation(), report(one))));
        reports.sort((one, other) -> {
            int order = one.getKey().satellite().compareTo(other.getKey().satellite());
            return order != 0
                    ? order
                    : one.getKey().signal().compareTo(other.getKey().signal());
        });
        return reports;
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
