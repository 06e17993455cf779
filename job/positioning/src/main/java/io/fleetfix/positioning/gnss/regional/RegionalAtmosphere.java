package io.fleetfix.positioning.gnss.regional;

import static java.lang.Math.toDegrees;
import static java.lang.StrictMath.cos;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one source says of the atmosphere at one place and time. Make one for each epoch.
 *
 * <p>CLAS and SPARTN share one range model. With orbit, clock and biases from {@link #corrections()}, in RTCM's signs:
 *
 * <pre>
 * common             = range − satellite clock + Shapiro + hydrostatic·m_h + wet·m_w
 * code  + code bias  = common + slant·(f_L1/f)²
 * phase + phase bias = common − slant·(f_L1/f)² + wind-up + λN
 * </pre>
 *
 * <ul>
 *   <li>The mapping is Niell's. The receiver moves with the solid Earth tide. No satellite antenna offset applies.
 *   <li>Wind-up is for zero yaw, which the phase biases state.
 *   <li>The broadcast group delay never applies, even where the code biases are zero. The slant delay holds a part
 *       of it that is a metre or more, so it can be negative, and is not comparable with any other ionosphere.
 *   <li>The slant delays of one constellation may share an offset, which changes with each message and area. So only
 *       differences between its satellites are known, and only those are integers.
 *   <li>A bias for another tracking code on the same band serves (1X for 1C, 2X for 2L), once the receiver's phases
 *       are aligned to a quarter cycle.
 *   <li>From one CLAS network to the next, the phase biases can differ by whole cycles. SPARTN's hold in all areas.
 * <li>Clocks come without rates. Those of older GPS satellites wander by 2 to 4 cm between two of them, which is the
 *       largest error left. Extrapolating the slant delays does not lessen it.
 *   <li>Positions are in the service's frame at the day's epoch: GEONET's for CLAS, within 5 cm of the ITRF, and the
 *       ITRF for SPARTN.
 * </ul>
 */
public final class RegionalAtmosphere {
    public static final int NO_AREA = -1;

    /** A vehicle keeps its area until another is 2 km nearer, so that it does not flap on a border. */
    private static final double KEEP_AREA_DEG = 0.018;

    private final CorrectionSource source;
    private final RegionalDelays newest;
    private final GridWeights weights;
    private final Geodetic place;
    private final long gpsNs;

    /** An epoch asks for each several times. */
    private final Map<Satellite, Slant> slants = new HashMap<>();

    /** The troposphere overhead at the receiver's height, and the stated error of the two parts' sum. */
    public record Zenith(double hydrostaticM, double wetM, double sigmaM, long gpsNs) {}

    /** The ionosphere at L1 towards one satellite. The sigma is as stated, for the time given, and does not age. */
    public record Slant(double delayM, double sigmaM, long gpsNs) {}

    private RegionalAtmosphere(
            CorrectionSource source, RegionalDelays newest, GridWeights weights, Geodetic place, long gpsNs) {
        this.source = source;
        this.newest = newest;
        this.weights = weights;
        this.place = place;
        this.gpsNs = gpsNs;
    }

    /**
     * Null where the source has no recent atmosphere. It then serves as global SSR.
     *
     * @param pooled holds the user's grid file
     * @param lastArea the receiver's {@link #area()} at its last epoch, or {@link #NO_AREA}
     */
    public static @Nullable RegionalAtmosphere at(
            CorrectionSource source, CorrectionSource pooled, Geodetic place, long gpsNs, int lastArea) {
        AtmosphereGrid own = source.latest(AtmosphereGrid.class, 0, gpsNs);
        AtmosphereGrid grid = own != null ? own : pooled.latest(AtmosphereGrid.class, 0, gpsNs);
        if (grid == null) {
            return null;
        }
        double latDeg = toDegrees(place.latRad());
        double lonDeg = toDegrees(place.lonRad());
        double cosLat = cos(place.latRad());
        GridArea best = null;
        RegionalDelays newest = null;
        double bestDeg = Double.POSITIVE_INFINITY;
        for (GridArea area : grid.areas()) {
            double distanceDeg = area.distanceDeg(latDeg, lonDeg, cosLat) - (area.id() == lastArea ? KEEP_AREA_DEG : 0);
            RegionalDelays delays = distanceDeg < bestDeg
                    ? source.latest(RegionalDelays.class, area.id(), gpsNs, one -> one.gridIssue() == grid.issue())
                    : null;
            if (delays != null) {
                best = area;
                newest = delays;
                bestDeg = distanceDeg;
            }
        }
        return best == null || newest == null
                ? null
                : new RegionalAtmosphere(source, newest, new GridWeights(best, latDeg, lonDeg, cosLat), place, gpsNs);
    }

    /** The number of the network or area, within its source. */
    public int area() {
        return newest.area();
    }

    /** The source, with the network's own orbits, clocks and biases where it has any. Integers need these. */
    public CorrectionSource corrections() {
        return new NetworkSource(source, newest, gpsNs);
    }

    /** Null if the service gives none here. */
    public @Nullable Zenith troposphere() {
        RegionalDelays delays = latest(one -> one.troposphere() != null);
        if (delays == null) {
            return null;
        }
        RegionalDelays.ZenithField field = requireNonNull(delays.troposphere());
        double hydrostaticM = weights.valueM(field.hydrostatic());
        double wetM = weights.valueM(field.wet());
        // CLAS has sent a metre too little for an island, in place of "not available". No weather does that.
        if (!(hydrostaticM + wetM > 2)) {
            return null;
        }
        Troposphere.Zenith here = Troposphere.zenith(place, gpsNs);
        Troposphere.Zenith below = Troposphere.zenith(new Geodetic(place.latRad(), place.lonRad(), 0), gpsNs);
        return new Zenith(
                hydrostaticM * here.hydrostaticM() / below.hydrostaticM(),
                wetM * here.wetM() / below.wetM(),
                field.sigmaM(),
                delays.gpsNs());
    }

    /** Null if the newest message for the satellite's constellation gives none here. */
    public @Nullable Slant ionosphere(Satellite satellite) {
        return slants.computeIfAbsent(satellite, this::interpolated);
    }

    private @Nullable Slant interpolated(Satellite satellite) {
        Constellation system = satellite.constellation();
        RegionalDelays delays = newest.covers(system) ? newest : latest(one -> one.covers(system));
        RegionalDelays.SlantField field = delays == null ? null : delays.of(satellite);
        if (delays == null || field == null) {
            return null;
        }
        double delayM = weights.valueM(field.delay());
        return Double.isNaN(delayM) ? null : new Slant(delayM, field.sigmaM(), delays.gpsNs());
    }

    private @Nullable RegionalDelays latest(Predicate<RegionalDelays> test) {
        return source.latest(
                RegionalDelays.class, area(), gpsNs, one -> one.gridIssue() == newest.gridIssue() && test.test(one));
    }
}
