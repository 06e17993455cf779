package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.IggTropRow;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import io.fleetfix.positioning.result.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The atmosphere and the corrections of one epoch, applied satellite by satellite. */
public final class SignalModel {
    private static final double TROPOSPHERE_SIGMA_M = 0.06;

    /** Phase is only differenced in time, so it wants an ionosphere that never steps more than one that is right. */
    private static final double NOMINAL_IONOSPHERE_M = 2;

    private final LocalFrame frame;
    private final Provider chosen;
    private final double builtInZenithM;
    private final Setup corrected;
    private final Setup uncorrected;

    /** What goes with a provider's ranges. The shift leads from its reference frame into that of the output. */
    private record Setup(Ionosphere ionosphere, double zenithM, double zenithSigmaM, Vector3 shiftEcefM) {}

    public SignalModel(
            LocalFrame frame,
            Provider chosen,
            Ionosphere ionosphere,
            CorrectionSource pooled,
            Map<String, Helmert> frames) {
        this.frame = frame;
        this.chosen = chosen;
        long gpsNs = ionosphere.gpsNs();
        builtInZenithM = Troposphere.zenithDelayM(frame.place(), gpsNs);
        int row = IggTropRow.rowAbove(frame.place());
        IggTropRow above = pooled.latest(IggTropRow.class, row, gpsNs);
        IggTropRow below = pooled.latest(IggTropRow.class, row + 1, gpsNs);
        double griddedM = above == null || below == null ? Double.NaN : above.zenithDelayM(below, frame.place(), gpsNs);
        // Two models of the climate differ by centimetres. More means a damaged grid, or a height beyond its fit.
        double zenithM = abs(griddedM - builtInZenithM) < 0.5 ? griddedM : builtInZenithM;
        uncorrected = new Setup(ionosphere, zenithM, TROPOSPHERE_SIGMA_M, shiftM(frames, "broadcast"));
        // A base's corrections are formed with fixed models, whose errors cancel.
        RegionalAtmosphere.Zenith regional =
                chosen.atmosphere() == null ? null : chosen.atmosphere().troposphere();
        corrected = chosen.mode() == Mode.DGNSS
                ? new Setup(Ionosphere.differential(gpsNs), builtInZenithM, 0, shiftM(frames, chosen.source()))
                : new Setup(
                        ionosphere,
                        regional == null ? zenithM : regional.hydrostaticM() + regional.wetM(),
                        TROPOSPHERE_SIGMA_M,
                        shiftM(frames, chosen.source()));
    }

    public List<SignalResiduals> of(Tracked tracked) {
        Sightline sight = tracked.sight();
        Vector3 sightNed = frame.toNed(sight.sightEcef());
        double slant = Troposphere.slant(-sightNed.z());
        List<SignalResiduals> ranges = new ArrayList<>(2);
        Ionosphere.Delay delay = null;
        RegionalAtmosphere.Slant regional = null;
        boolean wasCorrected = false;
        for (Observation signal : tracked.signals()) {
            Provider.Modelled plain = BroadcastProvider.INSTANCE.model(sight, signal);
            Provider.Modelled improved = chosen.mode() == Mode.BROADCAST ? null : chosen.model(sight, signal);
            Provider.Modelled used = improved == null ? plain : improved;
            Setup setup = improved == null ? uncorrected : corrected;
            if (delay == null || wasCorrected != (improved != null)) {
                regional = improved == null || chosen.atmosphere() == null
                        ? null
                        : chosen.atmosphere().ionosphere(sight.satellite());
                delay = regional == null
                        ? setup.ionosphere().delay(frame, sight.sightEcef())
                        : new Ionosphere.Delay(regional.delayM(), 0);
                wasCorrected = improved != null;
            }
            double frequencyHz = sight.ephemeris().frequencyHz(signal.band());
            double wavelengthM = SPEED_OF_LIGHT_M_PER_S / frequencyHz;
            double scale = Signals.ionosphereScale(frequencyHz);
            double factor = scale * Ionosphere.slant(-sightNed.z());
            double troposphereSigmaM = setup.zenithSigmaM() * slant;
            double modelM = used.rangeM()
                    + setup.zenithM() * slant
                    + scale * delay.l1M()
                    + sight.sightEcef().dot(setup.shiftEcefM());
            ranges.add(new SignalResiduals(
                    signal,
                    sightNed,
                    signal.codeM() - modelM,
                    -wavelengthM * signal.dopplerHz() - sight.rangeRateMPerS(),
                    wavelengthM * signal.phaseCycles()
                            - sight.rangeM()
                            - builtInZenithM * slant
                            + factor * NOMINAL_IONOSPHERE_M,
                    sight.ephemeris().gpsNs(),
                    improved != null,
                    improved != null && chosen.mode() == Mode.PPP,
                    plain.rangeM() - used.rangeM(),
                    sqrt(square(used.sigmaM())
                            + square(troposphereSigmaM)
                            + (regional == null ? 0 : square(scale * regional.sigmaM()))),
                    factor,
                    delay.sigmaM()));
        }
        return ranges;
    }

    private Vector3 shiftM(Map<String, Helmert> frames, String source) {
        return frames.getOrDefault(source, Helmert.NONE).shiftM(frame.originEcefM());
    }
}
