package io.fleetfix.positioning.gnss.correction;

import static java.lang.Math.min;
import static java.lang.StrictMath.acos;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The calibration of one type of receiver antenna. It holds for all time.
 *
 * @param type the IGS name of the antenna and that of its radome, with one blank between: {@code TRM59800.00 SCIS}
 */
public record ReceiverAntenna(String type, List<PhaseCentre> centres) implements Correction {
    private static final String NO_RADOME = " NONE";

    public ReceiverAntenna {
        type = normalised(type);
        Require.that(type.length() <= 40, "an antenna's name is too long");
        centres = PhaseCentre.checked(centres);
    }

    /** The calibration of this type, else of the same antenna without a radome, as the IGS advises; else null. */
    public static @Nullable ReceiverAntenna find(CorrectionSource pooled, String type, long gpsNs) {
        String name = normalised(type);
        ReceiverAntenna exact = named(pooled, name, gpsNs);
        return exact != null ? exact : named(pooled, name.substring(0, name.indexOf(' ')) + NO_RADOME, gpsNs);
    }

    /** How much longer the range to a satellite is than from the antenna reference point. */
    public double rangeM(double frequencyHz, Vector3 sightNed) {
        PhaseCentre centre = PhaseCentre.nearest(centres, frequencyHz);
        Vector3 northEastUp = new Vector3(sightNed.x(), sightNed.y(), -sightNed.z());
        return centre.variationM(acos(min(1, northEastUp.z())))
                - centre.offsetM().dot(northEastUp);
    }

    @Override
    public long gpsNs() {
        return GpsTime.DAY_NS;
    }

    @Override
    public long validUntilGpsNs() {
        return GpsTime.END_WEEK * GpsTime.WEEK_NS;
    }

    @Override
    public int slot() {
        return slot(type);
    }

    @Override
    public boolean isPooled() {
        return true;
    }

    @Override
    public int size() {
        return 4 + PhaseCentre.size(centres);
    }

    private static @Nullable ReceiverAntenna named(CorrectionSource pooled, String name, long gpsNs) {
        return pooled.latest(ReceiverAntenna.class, slot(name), gpsNs, antenna -> antenna.type.equals(name));
    }

    private static int slot(String name) {
        return Math.floorMod(name.hashCode(), Satellite.COUNT);
    }

    private static String normalised(String type) {
        String name = type.strip().replaceAll("\\s+", " ").toUpperCase(Locale.ROOT);
        return name.contains(" ") ? name : name + NO_RADOME;
    }
}
