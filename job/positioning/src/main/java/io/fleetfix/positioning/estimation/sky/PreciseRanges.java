package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.StrictMath.acos;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.NiellMapping;
import io.fleetfix.positioning.gnss.model.SatelliteAttitude;
import io.fleetfix.positioning.gnss.model.SolidTide;
import io.fleetfix.positioning.gnss.model.SunAndMoon;
import io.fleetfix.positioning.gnss.model.WindUp;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The range model at the level of centimetres, for one epoch and place. To a provider's paths it adds what only carrier
 * phase needs: the tide, the whole antenna offset, wind-up, phase biases and the troposphere in two parts.
 */
public final class PreciseRanges {
    /** Twice the Earth's gravitational parameter over c², for the Shapiro delay. */
    private static final double SHAPIRO_M = 0.00887;

    private static final double DRY_SCALE_HEIGHT_M = 8400;
    private static final double WET_SCALE_HEIGHT_M = 2000;

    private final PreciseModel provider;
    private final LocalFrame frame;
    private final long gpsNs;
    private final Vector3 sunEcefM;
    private final Troposphere.Zenith zenith;
    private final NiellMapping mapping;

    /** From the reported position to the antenna in the provider's frame: the tide, less the change of frame. */
    private final Vector3 displacementEcefM;

    /** The shift leads from the provider's reference frame into that of the output. */
    public PreciseRanges(PreciseModel provider, LocalFrame frame, Helmert shift, SunAndMoon bodies, long gpsNs) {
        this.provider = provider;
        this.frame = frame;
        this.gpsNs = gpsNs;
        sunEcefM = bodies.sunEcefM();
        zenith = Troposphere.zenith(frame.place(), gpsNs);
        mapping = new NiellMapping(frame.place(), gpsNs);
        displacementEcefM =
                SolidTide.displacementEcefM(frame.originEcefM(), bodies).minus(shift.shiftM(frame.originEcefM()));
    }

    /**
     * Null if the provider cannot correct the satellite. Signals that it cannot correct are left out.
     *
     * @param lastWindUpCycles the satellite's last wind-up, whose whole turns are kept
     */
    public @Nullable PreciseRange of(Sightline broadcast, List<Observation> observations, double lastWindUpCycles) {
        Sightline sight = broadcast.from(frame.originEcefM());
        PrecisePath path = provider.path(sight);
        if (path == null) {
            return null;
        }
        CorrectionSource biasSource = path.phaseBiases();
        PhaseBiases biases = biasSource == null
                ? null
                : biasSource.latest(PhaseBiases.class, sight.satellite().index(), gpsNs);
        double yawRad = biases == null ? Double.NaN : biases.yawRad(gpsNs);
        SatelliteAttitude attitude = Double.isNaN(yawRad)
                ? SatelliteAttitude.nominal(sight.satellite().constellation(), sight.state(), sunEcefM)
                : SatelliteAttitude.ofYaw(sight.state(), yawRad);
        double windUpCycles = WindUp.cycles(attitude, frame, sight.sightEcef());
        windUpCycles += rint(lastWindUpCycles - windUpCycles);
        Vector3 sightNed = frame.toNed(sight.sightEcef());
        double wetMapping = mapping.wet(-sightNed.z());
        double dryM = zenith.hydrostaticM() * mapping.hydrostatic(-sightNed.z());
        double wetM = zenith.wetM() * wetMapping;
        double sharedM = dryM + wetM + shapiroM(sight) - sight.sightEcef().dot(displacementEcefM);

        List<PreciseRange.Signal> signals = new ArrayList<>(observations.size());
        for (Observation observation : observations) {
            PreciseDelay delay = path.delay(observation.signal());
            if (delay == null) {
                continue;
            }
            double frequencyHz = path.ephemeris().frequencyHz(observation.band());
            double rangeM = path.rangeM() + antennaM(path.antenna(), attitude, sight.sightEcef(), frequencyHz);
            PhaseBiases.PhaseBias bias = biases == null ? null : biases.of(observation.signal());
            // Biases that leave out the group delay take it for ionosphere, so the phase must get it with that sign.
            double phaseModelM = bias == null ? rangeM : rangeM - bias.valueM() - delay.groupM();
            signals.add(new PreciseRange.Signal(
                    observation,
                    frequencyHz,
                    observation.codeM() - rangeM - delay.valueM() - sharedM,
                    delay.sigmaM(),
                    SPEED_OF_LIGHT_M_PER_S / frequencyHz * (observation.phaseCycles() - windUpCycles)
                            - phaseModelM
                            - sharedM,
                    phaseModelM - sight.rangeM(),
                    Objects.hash(
                            provider.source(),
                            path.issue(),
                            path.antenna() == null
                                    ? 0
                                    : path.antenna().offsetM(frequencyHz).z(),
                            bias == null ? -1 : bias.discontinuity(),
                            bias == null ? 0 : delay.groupM()),
                    bias != null && bias.integer()));
        }
        return new PreciseRange(
                sight.satellite(),
                sightNed,
                wetMapping,
                -dryM / DRY_SCALE_HEIGHT_M - wetM / WET_SCALE_HEIGHT_M,
                windUpCycles,
                attitude.manoeuvring(),
                path.clockSigmaM(),
                path.sigmaM(),
                sight.ephemeris().gpsNs(),
                signals);
    }

    /** How much longer the range is to the phase centre than to the centre of mass. */
    private static double antennaM(
            @Nullable PreciseAntenna antenna, SatelliteAttitude attitude, Vector3 sightEcef, double frequencyHz) {
        return antenna == null
                ? 0
                : attitude.toEcef(antenna.offsetM(frequencyHz)).dot(sightEcef)
                        + antenna.variationM(
                                frequencyHz, acos(min(1, -attitude.z().dot(sightEcef))));
    }

    /** Light is slowed by the Earth's gravity: 13 mm overhead and 19 mm at the horizon. */
    private static double shapiroM(Sightline sight) {
        Vector3 satelliteM = sight.state().positionM();
        double radiiM = satelliteM.norm() + sight.receiverEcefM().norm();
        double distanceM = satelliteM.minus(sight.receiverEcefM()).norm();
        return SHAPIRO_M * log((radiiM + distanceM) / (radiiM - distanceM));
    }
}
