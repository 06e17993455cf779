package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.rint;
import static java.lang.StrictMath.acos;
import static java.lang.StrictMath.hypot;
import static java.lang.StrictMath.log;

import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.NiellMapping;
import io.fleetfix.positioning.gnss.model.SatelliteAttitude;
import io.fleetfix.positioning.gnss.model.SolidTide;
import io.fleetfix.positioning.gnss.model.SunAndMoon;
import io.fleetfix.positioning.gnss.model.WindUp;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Corrections that describe the satellites: SSR, final products, or only the broadcast message. To their paths this adds
 * what carrier phase needs: the tide, the whole antenna offset, wind-up, phase biases and the troposphere in two parts.
 */
final class OrbitCarrierModel implements CarrierModel {
    /** Twice the Earth's gravitational parameter over c², for the Shapiro delay. */
    private static final double SHAPIRO_M = 0.00887;

    private static final double DRY_SCALE_HEIGHT_M = 8400;
    private static final double WET_SCALE_HEIGHT_M = 2000;

    private final Provider provider;
    private final Terms terms;
    private final Function<Sightline, @Nullable PrecisePath> paths;
    private final Site site;
    private final Vector3 sunEcefM;
    private final Troposphere.Zenith zenith;
    private final double usualZenithM;
    private final NiellMapping mapping;

    /** From the reported position to the antenna in the provider's frame: the tide, less the change of frame. */
    private final Vector3 displacementEcefM;

    /** What a satellite's signals share. */
    private record Path(
            Sightline sight,
            PrecisePath precise,
            SatelliteAttitude attitude,
            @Nullable PhaseBiases biases,
            double windUpCycles,
            double sharedM,
            double ionosphereM,
            double usualM) {}

    OrbitCarrierModel(Provider provider, Function<Sightline, @Nullable PrecisePath> paths, Site site) {
        this.provider = provider;
        this.paths = paths;
        this.site = site;
        SunAndMoon bodies = site.bodies().at(site.gpsNs());
        sunEcefM = bodies.sunEcefM();
        RegionalAtmosphere atmosphere = provider.atmosphere();
        RegionalAtmosphere.Zenith regional = atmosphere == null ? null : atmosphere.troposphere();
        usualZenithM = Troposphere.zenithDelayM(site.frame().place(), site.gpsNs());
        zenith = regional == null
                ? Troposphere.zenith(site.frame().place(), site.gpsNs())
                : new Troposphere.Zenith(regional.hydrostaticM(), regional.wetM());
        terms = new Terms(
                provider.source().hashCode() + (atmosphere == null ? 0 : (atmosphere.area() + 1L) << Integer.SIZE),
                true,
                atmosphere != null,
                site.tuning().regional().correlationS(),
                regional == null
                        ? site.tuning().orbits().wetM()
                        : max(site.tuning().orbits().leastRegionalWetM(), regional.sigmaM()),
                regional == null
                        ? site.tuning().orbits().wetS()
                        : site.tuning().orbits().regionalWetS(),
                0);
        mapping = new NiellMapping(site.frame().place(), site.gpsNs());
        displacementEcefM =
                SolidTide.displacementEcefM(site.frame().originEcefM(), bodies).minus(site.frameShiftEcefM());
    }

    /** A receiver's ways of tracking one band can be a quarter of a cycle apart. */
    static int group(Observation signal) {
        return clock(signal) << 5 | (signal.signal().charAt(1) & 31);
    }

    /** Each constellation and band has a datum of its own in a provider's clocks and biases. */
    private static int clock(Observation signal) {
        return 16 * signal.satellite().constellation().id() + signal.band();
    }

    @Override
    public Terms terms() {
        return terms;
    }

    @Override
    public @Nullable CarrierRange range(Sightline sight, List<Observation> observations, double lastWindUpCycles) {
        PrecisePath precise = paths.apply(sight);
        if (precise == null) {
            return null;
        }
        CorrectionSource biasSource = precise.phaseBiases();
        PhaseBiases biases = biasSource == null
                ? null
                : biasSource.latest(PhaseBiases.class, sight.satellite().index(), site.gpsNs());
        double yawRad = biases == null ? Double.NaN : biases.yawRad(site.gpsNs());
        SatelliteAttitude attitude = Double.isNaN(yawRad)
                ? SatelliteAttitude.nominal(sight.satellite().constellation(), sight.state(), sunEcefM)
                : SatelliteAttitude.ofYaw(sight.state(), yawRad);
        double windUpCycles = WindUp.cycles(attitude, site.frame(), sight.sightEcef());
        windUpCycles += rint(lastWindUpCycles - windUpCycles);

        Vector3 sightNed = site.frame().toNed(sight.sightEcef());
        double sinElevation = -sightNed.z();
        double wetMapping = mapping.wet(sinElevation);
        double dryM = zenith.hydrostaticM() * mapping.hydrostatic(sinElevation);
        double wetM = zenith.wetM() * wetMapping;
        RegionalAtmosphere.Slant slant =
                provider.atmosphere() == null ? null : provider.atmosphere().ionosphere(sight.satellite());
        Path path = new Path(
                sight,
                precise,
                attitude,
                biases,
                windUpCycles,
                dryM + wetM + shapiroM(sight) - sight.sightEcef().dot(displacementEcefM),
                slant == null ? 0 : slant.delayM(),
                sight.rangeM() + usualZenithM * Troposphere.slant(sinElevation));
        List<CarrierRange.Signal> signals = new ArrayList<>(observations.size());
        for (Observation observation : observations) {
            PreciseDelay delay = precise.delay(observation.signal());
            if (delay != null) {
                signals.add(signal(path, observation, delay));
            }
        }
        return new CarrierRange(
                sight,
                sightNed,
                wetMapping,
                -dryM / DRY_SCALE_HEIGHT_M - wetM / WET_SCALE_HEIGHT_M,
                slant == null ? 0 : sigmaM(slant, sinElevation),
                slant == null ? 0 : slant.gpsNs(),
                windUpCycles,
                errors(path, slant != null, sinElevation),
                signals);
    }

    private double sigmaM(RegionalAtmosphere.Slant slant, double sinElevation) {
        Tuning.Regional tuning = site.tuning().regional();
        double agedM = tuning.ionosphereMPerS() * GpsTime.seconds(site.gpsNs() - slant.gpsNs());
        return hypot(
                tuning.statedShare() * slant.sigmaM(),
                hypot(tuning.leastIonosphereM(), agedM) * Ionosphere.slant(sinElevation));
    }

    /** A regional fix is made in one epoch, so there the whole of a clock's error stands between a phase and its integer. */
    private CarrierRange.Errors errors(Path path, boolean regional, double sinElevation) {
        PrecisePath precise = path.precise();
        Tuning.Regional tuning = site.tuning().regional();
        double clockM2 = square(precise.clockSigmaM());
        return new CarrierRange.Errors(
                regional ? clockM2 : square(site.tuning().orbits().whiteClockShare()) * clockM2,
                square(precise.walkMPerRootS())
                        + square(site.tuning().orbits().mappingMPerRootS() / sinElevation)
                        + (regional ? square(tuning.walkMPerRootS()) : 0),
                regional
                        ? square(tuning.rangeM()) / sinElevation + clockM2
                        : square(site.tuning().orbits().phaseM()) / sinElevation,
                square(precise.sigmaM()),
                path.attitude().manoeuvring());
    }

    private CarrierRange.Signal signal(Path path, Observation observation, PreciseDelay delay) {
        PrecisePath precise = path.precise();
        PreciseAntenna antenna = precise.antenna();
        double frequencyHz = precise.ephemeris().frequencyHz(observation.band());
        double wavelengthM = SPEED_OF_LIGHT_M_PER_S / frequencyHz;
        double modelM = precise.rangeM()
                + path.sharedM()
                + antennaM(antenna, path.attitude(), path.sight().sightEcef(), frequencyHz);
        PhaseBiases.PhaseBias bias =
                path.biases() == null ? null : path.biases().of(observation.signal());
        // Biases that leave out the group delay take it for ionosphere, so the phase must get it with that sign.
        double groupM = bias == null ? 0 : delay.groupM();
        if (bias == null && path.biases() != null) {
            bias = GalileoE5b.bias(observation, delay, path.biases(), precise);
        }
        double ionosphereM = path.ionosphereM() * Signals.ionosphereScale(frequencyHz);
        double phaseModelM =
                modelM - ionosphereM + wavelengthM * path.windUpCycles() - (bias == null ? 0 : bias.valueM() + groupM);
        boolean integer = bias != null
                && bias.integer()
                && !path.attitude().manoeuvring()
                && observation.satellite().constellation() != Constellation.GLONASS;
        return new CarrierRange.Signal(
                observation,
                frequencyHz,
                observation.codeM() - modelM - ionosphereM - delay.valueM(),
                square(delay.sigmaM()),
                wavelengthM * observation.phaseCycles() - phaseModelM,
                integer ? group(observation) : CarrierRange.Signal.NO_INTEGER,
                new CarrierRange.PhaseCorrection(
                        phaseModelM - path.usualM(),
                        Objects.hash(
                                precise.issue(),
                                antenna == null
                                        ? 0
                                        : antenna.offsetM(frequencyHz).z(),
                                bias == null ? -1 : bias.discontinuity(),
                                groupM),
                        clock(observation),
                        0,
                        false,
                        bias != null && bias.signal().equals(observation.signal()),
                        site.gpsNs(),
                        0));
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
