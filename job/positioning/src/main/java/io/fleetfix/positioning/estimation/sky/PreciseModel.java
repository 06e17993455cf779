package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Mode;
import org.jspecify.annotations.Nullable;

/** A provider of precise orbits and clocks. Both filters build their ranges on its paths. */
public abstract class PreciseModel implements Provider {

    /** An orbit's error renews itself within days, by this share of itself in each root of a second. */
    private static final double WALK_PER_ROOT_S = 0.0016;

    /** A satellite's signals are asked for in a row, and share its path. */
    private int lastSlot = -1;

    private @Nullable PrecisePath lastPath;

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

    /** A worse orbit drifts faster. */
    static double walkMPerRootS(double sigmaM) {
        return WALK_PER_ROOT_S * sigmaM;
    }

    @Override
    public final CarrierModel carrier(CarrierModel.Site site) {
        return new OrbitCarrierModel(this, this::path, site);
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
