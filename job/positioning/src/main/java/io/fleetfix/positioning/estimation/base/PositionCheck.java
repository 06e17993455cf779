package io.fleetfix.positioning.estimation.base;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.integrity.Hypothesis;
import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Checks a base station's stated position against its own codes. It is sharper than a young {@link Survey}, but poor
 * codes mislead it, so it counts only where the survey finds the same. It is a single-point solution by weighted least
 * squares, from the smoothed values of the line fits. Satellites with two frequencies are combined free of the
 * ionosphere; for the others, the error of Klobuchar's model is estimated too, as a vertical delay with a gradient.
 *
 * @param offsetNedM where the codes put the antenna, from the stated position
 * @param sigmas its length in standard deviations
 */
public record PositionCheck(Vector3 offsetNedM, double sigmas) {

    /** Coordinates in NAD83, ETRS89 or GDA94 lie up to 2.5 m from those in the satellites' frame. Those are not wrong. */
    public static final double DATUM_M = 3;

    /** Of eleven real stations, none came beyond 3.1 with an offset over the datum's. */
    private static final double CONTRADICTION_SIGMAS = 3.5;

    /** The survey must agree to this share of its own offset. A sound virtual base in NAD83 came to 0.68. */
    private static final double AGREEING_SHARE = 0.55;

    /** With so clear a result from such good codes, the survey need agree only to this share of the offset. */
    private static final double CLEAR_SIGMAS = 4;

    private static final double SHARP_SIGMA_M = 1;
    private static final double LOOSE_SHARE = 0.7;

    private static final double MIN_SIN_ELEVATION = 0.17;

    /** Before 2010, GPS broadcast orbits and clocks with errors of metres. */
    private static final long MODERN_GPS_NS = GpsTime.ofWeek(1565, 0);

    /** Two bands nearer than this would multiply the noise too much. */
    private static final double MIN_SPACING_HZ = 200e6;

    /** Klobuchar's vertical delay is off by this, and by its own size times the share. */
    private static final double IONOSPHERE_SIGMA_M = 1.0;

    private static final double IONOSPHERE_SHARE = 0.5;

    /** The part of that error which varies across the sky: evenly, and from one satellite to the next. */
    private static final double GRADIENT_SHARE = 0.3;

    private static final double SCATTER_SHARE = 0.15;

    private static final double OUTLIER_SIGMAS = 4;
    private static final int MAX_OUTLIERS = 3;
    private static final int MIN_SPARE = 2;

    /** The stated sigmas count as much as this many spare satellites. */
    private static final int PRIOR_SPARE = 6;

    /** The unknowns: the offset, the ionosphere's three, and then a clock for each group. */
    private static final int IONOSPHERE = 3;

    private static final int CLOCKS = 6;

    /**
     * One signal's smoothed code less the broadcast range and the troposphere.
     *
     * @param sigmaM the error that is left of its noise and multipath
     */
    record Residual(Sightline sight, String signal, double valueM, double sigmaM) {
        int band() {
            return Signals.band(signal);
        }

        double ionosphereScale() {
            return Signals.ionosphereScale(sight.ephemeris().frequencyHz(band()));
        }

        double undelayedM() {
            return valueM - sight.ephemeris().groupDelayM(band());
        }
    }

    /** @param ionosphere its delay for a metre of vertical delay on L1 */
    private record Row(Vector3 sightNed, int clock, double ionosphere, double valueM, double sigmaM) {}

    /** One solution, with the row that fits it worst. */
    private record Solution(Vector3 offsetNedM, DMatrixRMaj covariance, int worst, double worstSigmas) {}

    /** Whether the codes show that the stated position is wrong, and the survey bears them out. */
    public boolean contradicts(Survey survey) {
        boolean sharp = sigmas > CLEAR_SIGMAS && offsetNedM.norm() / sigmas < SHARP_SIGMA_M;
        double surveyedM = survey.offsetNedM().norm();
        Vector3 apartNedM = offsetNedM.minus(survey.offsetNedM());
        double surveyedLevelM = Hypothesis.Margin.of(survey.offsetNedM()).horizontalM();
        // The two weigh the ionosphere differently, and so may differ in height about a base that is off to one side.
        boolean agreeOnTheMap = surveyedLevelM > DATUM_M
                && Hypothesis.Margin.of(apartNedM).horizontalM() < AGREEING_SHARE * surveyedLevelM;
        // What has led the survey astray misleads this check too.
        return offsetNedM.norm() > max(DATUM_M, survey.strayedM())
                && sigmas > CONTRADICTION_SIGMAS
                && (apartNedM.norm() < AGREEING_SHARE * surveyedM
                        || agreeOnTheMap
                        || (sharp && surveyedM > DATUM_M && apartNedM.norm() < LOOSE_SHARE * offsetNedM.norm()));
    }

    /** Whether they are well clear of that. */
    public boolean agrees() {
        return offsetNedM.norm() < 2 * DATUM_M / 3 || sigmas < CONTRADICTION_SIGMAS / 2;
    }

    /**
     * Null if there are too few satellites to tell.
     *
     * @param frameShiftEcefM leads from the frame of the base's coordinates into the satellites'
     */
    static @Nullable PositionCheck of(
            List<Residual> residuals, LocalFrame frame, Klobuchar klobuchar, long gpsNs, Vector3 frameShiftEcefM) {
        double verticalM = klobuchar.delayM(frame.place(), new Vector3(0, 0, -1), gpsNs);
        double ionosphereSigmaM = IONOSPHERE_SIGMA_M + IONOSPHERE_SHARE * verticalM;
        Map<Satellite, List<Residual>> bySatellite = new TreeMap<>();
        for (Residual one : residuals) {
            if (hasBroadcastDelay(one)) {
                bySatellite
                        .computeIfAbsent(one.sight().satellite(), any -> new ArrayList<>())
                        .add(one);
            }
        }
        List<Row> rows = new ArrayList<>();
        for (List<Residual> signals : bySatellite.values()) {
            Vector3 sightNed = frame.toNed(signals.get(0).sight().sightEcef());
            if (-sightNed.z() >= MIN_SIN_ELEVATION) {
                double slantM = klobuchar.delayM(frame.place(), sightNed, gpsNs);
                rows.add(row(signals, sightNed, slantM, slantM / verticalM, ionosphereSigmaM));
            }
        }
        Solution solution = solve(rows, ionosphereSigmaM);
        for (int i = 0; i < MAX_OUTLIERS && solution != null && solution.worstSigmas() > OUTLIER_SIGMAS; i++) {
            rows.remove(solution.worst());
            Solution without = solve(rows, ionosphereSigmaM);
            if (without == null) {
                break;
            }
            solution = without;
        }
        return solution == null
                ? null
                : judged(solution.offsetNedM().minus(frame.toNed(frameShiftEcefM)), solution.covariance());
    }

    /**
     * Whether the satellite broadcasts this band's own delay; for others it is only inferred. GLONASS is of no use, because
     * a receiver delays each of its channels differently, by metres.
     */
    private static boolean hasBroadcastDelay(Residual one) {
        int band = one.band();
        return !Double.isNaN(one.undelayedM())
                && switch (one.sight().satellite().constellation()) {
                    case GPS, QZSS -> band <= 2;
                    case GALILEO -> band == 1 || band == 5 || band == 7;
                    case BEIDOU ->
                        band == 2 || band == 6 || (band == 7 && one.signal().charAt(1) == 'I');
                    default -> false;
                };
    }

    private static Row row(
            List<Residual> signals, Vector3 sightNed, double klobucharM, double obliquity, double ionosphereSigmaM) {
        signals.sort(Comparator.comparingDouble(Residual::ionosphereScale));
        Residual high = signals.get(0);
        Residual low = signals.get(signals.size() - 1);
        Ephemeris ephemeris = high.sight().ephemeris();
        int clock = 16 * Signals.clockGroup(ephemeris.satellite(), high.band());
        double orbitM = broadcastSigmaM(ephemeris);
        if (ephemeris.frequencyHz(high.band()) - ephemeris.frequencyHz(low.band()) >= MIN_SPACING_HZ) {
            double gain = high.ionosphereScale() / (low.ionosphereScale() - high.ionosphereScale());
            return new Row(
                    sightNed,
                    clock + low.band(),
                    0,
                    high.undelayedM() + gain * (high.undelayedM() - low.undelayedM()),
                    new Vector3(orbitM, (1 + gain) * high.sigmaM(), gain * low.sigmaM()).norm());
        }
        double ionosphere = high.ionosphereScale() * obliquity;
        return new Row(
                sightNed,
                clock,
                ionosphere,
                high.undelayedM() - high.ionosphereScale() * klobucharM,
                new Vector3(orbitM, high.sigmaM(), SCATTER_SHARE * ionosphere * ionosphereSigmaM).norm());
    }

    /** The error of a broadcast orbit and clock, with the code biases that the group delays leave out. */
    private static double broadcastSigmaM(Ephemeris ephemeris) {
        Satellite satellite = ephemeris.satellite();
        return switch (satellite.constellation()) {
            case GALILEO -> 0.3;
            case BEIDOU -> satellite.number() <= 18 || satellite.isBeidouGeo() ? 2.5 : 1.0;
            case QZSS -> 1.5;
            default -> ephemeris.gpsNs() < MODERN_GPS_NS ? 2.5 : 0.8;
        };
    }

    private static @Nullable Solution solve(List<Row> rows, double ionosphereSigmaM) {
        List<Integer> clocks = rows.stream().map(Row::clock).distinct().toList();
        int spare = rows.size() - 3 - clocks.size();
        if (spare < MIN_SPARE) {
            return null;
        }
        // Rows are divided by their sigmas. The last three hold the ionosphere near its model.
        DMatrixRMaj design = new DMatrixRMaj(rows.size() + 3, CLOCKS + clocks.size());
        DMatrixRMaj values = new DMatrixRMaj(design.numRows, 1);
        for (int i = 0; i < rows.size(); i++) {
            Row row = rows.get(i);
            for (int axis = 0; axis < 3; axis++) {
                double toward = row.sightNed().component(axis);
                design.set(i, axis, -toward / row.sigmaM());
                design.set(i, IONOSPHERE + axis, row.ionosphere() * (axis == 2 ? 1 : toward) / row.sigmaM());
            }
            design.set(i, CLOCKS + clocks.indexOf(row.clock()), 1 / row.sigmaM());
            values.set(i, row.valueM() / row.sigmaM());
        }
        for (int axis = 0; axis < 3; axis++) {
            design.set(
                    rows.size() + axis, IONOSPHERE + axis, 1 / (ionosphereSigmaM * (axis == 2 ? 1 : GRADIENT_SHARE)));
        }
        DMatrixRMaj covariance = CommonOps_DDRM.multTransA(design, design, null);
        if (!CommonOps_DDRM.invert(covariance)) {
            return null;
        }
        DMatrixRMaj gain = CommonOps_DDRM.multTransB(covariance, design, null);
        DMatrixRMaj unknowns = CommonOps_DDRM.mult(gain, values, null);
        CommonOps_DDRM.multAdd(-1, design, unknowns, values);
        // How well the codes fit scales the result. With few to spare, a good fit may be luck.
        double square = CommonOps_DDRM.dot(values, values);
        CommonOps_DDRM.scale(max(square / spare, (square + PRIOR_SPARE) / (spare + PRIOR_SPARE)), covariance);
        Vector3 offsetNedM = new Vector3(unknowns.get(0), unknowns.get(1), unknowns.get(2));
        Solution solution = new Solution(offsetNedM, covariance, 0, 0);
        for (int i = 0; i < rows.size(); i++) {
            double redundancy = 1;
            for (int j = 0; j < design.numCols; j++) {
                redundancy -= design.get(i, j) * gain.get(j, i);
            }
            double sigmas = abs(values.get(i)) / sqrt(max(redundancy, 1e-3));
            if (sigmas > solution.worstSigmas()) {
                solution = new Solution(offsetNedM, covariance, i, sigmas);
            }
        }
        return solution;
    }

    /** The Mahalanobis length of the offset. */
    private static @Nullable PositionCheck judged(Vector3 offsetNedM, DMatrixRMaj covariance) {
        DMatrixRMaj information = CommonOps_DDRM.extract(covariance, 0, 3, 0, 3);
        if (!CommonOps_DDRM.invert(information)) {
            return null;
        }
        DMatrixRMaj offset = new DMatrixRMaj(new double[] {offsetNedM.x(), offsetNedM.y(), offsetNedM.z()});
        double square = CommonOps_DDRM.dot(offset, CommonOps_DDRM.mult(information, offset, null));
        double sigmas = sqrt(square);
        return Double.isFinite(sigmas) ? new PositionCheck(offsetNedM, sigmas) : null;
    }
}
