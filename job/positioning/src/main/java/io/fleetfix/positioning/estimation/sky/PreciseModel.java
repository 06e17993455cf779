package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A provider of precise orbits and clocks. The code filter and PPP both build their ranges on its paths. */
public abstract class PreciseModel implements Provider {
    private static final int LEAST_CORRECTED = 4;

    /** A satellite's signals are asked for in a row, and share its path. */
    private int lastSlot = -1;

    private @Nullable PrecisePath lastPath;

    /**
     * The provider that the code filter uses. If that is a base, the first precise one that corrects enough satellites.
     * Null if there is none.
     */
    public static @Nullable PreciseModel covering(
            EpochResiduals code, Sky sky, CorrectionView view, NavigationData navigation, OrbitCache orbits) {
        CodeDelays delays = new CodeDelays(view.sources(), sky.gpsNs());
        for (CorrectionSource source : view.sources()) {
            if (code.mode() == Mode.DGNSS || source.name().equals(code.source())) {
                for (PreciseModel model : List.of(
                        new SsrProvider(source, navigation, orbits, delays, sky.gpsNs()),
                        new PreciseProvider(source, view, delays, sky.gpsNs()))) {
                    if (sky.tracked().stream()
                                    .filter(one -> model.path(one.sight()) != null)
                                    .limit(LEAST_CORRECTED)
                                    .count()
                            == LEAST_CORRECTED) {
                        return model;
                    }
                }
            }
        }
        return null;
    }

    /** Null if this provider cannot correct the satellite. */
    abstract @Nullable PrecisePath path(Sightline sight);

    /** The periodic relativistic term of a satellite's clock, which precise clocks leave out. */
    static double relativityM(Vector3 positionM, Vector3 velocityMPerS) {
        return -2 * positionM.dot(velocityMPerS) / SPEED_OF_LIGHT_M_PER_S;
    }

    /** How fast a satellite's clock walks away from its last sample. Galileo's and BeiDou's masers are the steadiest. */
    static double clockWalkMPerRootS(Constellation system) {
        return switch (system) {
            case GALILEO, BEIDOU -> 0.001;
            case GLONASS -> 0.005;
            default -> 0.003;
        };
    }

    @Override
    public final Mode mode() {
        return Mode.PPP;
    }

    /** Of the antenna's offset, a code needs only the part towards the Earth. The rest shows as a decimetre at most. */
    @Override
    public final @Nullable Modelled model(Sightline sight, Observation observation) {
        if (sight.satellite().index() != lastSlot) {
            lastSlot = sight.satellite().index();
            lastPath = path(sight);
        }
        PrecisePath path = lastPath;
        PreciseDelay delay = path == null ? null : path.delay(observation.signal());
        if (path == null || delay == null) {
            return null;
        }
        double rangeM = path.rangeM() + delay.valueM();
        PreciseAntenna antenna = path.antenna();
        if (antenna != null) {
            double nadirM = antenna.offsetM(path.ephemeris().frequencyHz(observation.band()))
                    .z();
            rangeM -= nadirM * sight.state().positionM().unit().dot(sight.sightEcef());
        }
        return new Modelled(rangeM, sqrt(path.sigmaM() * path.sigmaM() + delay.sigmaM() * delay.sigmaM()));
    }
}
