package io.fleetfix.positioning.gnss.regional;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One message's atmosphere for one area. It may hold the satellites of one constellation or of all.
 *
 * @param gridIssue that of the {@link AtmosphereGrid} which places the area
 */
public record RegionalDelays(
        int area, int gridIssue, long gpsNs, @Nullable ZenithField troposphere, List<SlantField> ionosphere)
        implements AreaCorrection {
    /** The delay of one TEC unit at L1. */
    public static final double M_PER_TECU = 40.3e16 / (Signals.L1_HZ * Signals.L1_HZ);

    /** The troposphere overhead, at zero height, with the error that the service states. */
    public record ZenithField(GridField hydrostatic, GridField wet, double sigmaM) {
        /** For a service that states no quality: about what a climate model would give. */
        public static final double UNSTATED_SIGMA_M = 0.1;

        public ZenithField {
            Require.that(sigmaM > 0 && sigmaM < 1000, "the troposphere's quality is out of range");
        }
    }

    /** The ionosphere at L1 towards one satellite, with the error that the service states. */
    public record SlantField(Satellite satellite, GridField delay, double sigmaM) {
        /** For a service that states no quality: too loose to decide an integer. */
        public static final double UNSTATED_SIGMA_M = 0.3;

        public SlantField {
            Require.that(sigmaM > 0 && sigmaM < 1000, "the ionosphere's quality is out of range");
        }
    }

    public RegionalDelays {
        GridArea.requireId(area);
        Require.time(gpsNs);
        Require.that(ionosphere.size() <= Satellite.COUNT, "an area has too many satellites");
        ionosphere = List.copyOf(ionosphere);
    }

    /** Services send them every 30 s, so two in a row may be lost. */
    @Override
    public int validS() {
        return 120;
    }

    @Override
    public int size() {
        int size = troposphere == null ? 4 : 6 + troposphere.hydrostatic.size() + troposphere.wet.size();
        return size
                + ionosphere.stream().mapToInt(slant -> 2 + slant.delay.size()).sum();
    }

    /** For how many points it has residuals. */
    int points() {
        return ionosphere.stream()
                .mapToInt(slant -> slant.delay.residualsM().length)
                .max()
                .orElse(0);
    }

    boolean covers(Constellation system) {
        for (SlantField slant : ionosphere) {
            if (slant.satellite.constellation() == system) {
                return true;
            }
        }
        return false;
    }

    @Nullable
    SlantField of(Satellite satellite) {
        for (SlantField slant : ionosphere) {
            if (slant.satellite.equals(satellite)) {
                return slant;
            }
        }
        return null;
    }
}
