package io.fleetfix.positioning.join.store;

import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.base.BaseFitter;
import io.fleetfix.positioning.estimation.base.PositionCheck;
import io.fleetfix.positioning.estimation.base.Survey;
import io.fleetfix.positioning.estimation.integrity.RiskBudget;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Positions base stations as if they were vehicles, with the best provider that is no base. One serves all bases. */
final class Surveyor {
    /** What receivers and networks write where an antenna's model would stand. No ANTEX file has these. */
    private static final Pattern NO_MODEL = Pattern.compile("(?i)(NONE|UNKNOWN|\\s)*|.*NULLANTENNA.*");

    private final Positioner positioner;
    private final KnownCorrections known;
    private final Map<String, Helmert> frames;
    private final List<String> vouched;
    private final double levelPerSigma;

    /**
     * @param position null if the epoch gave none
     * @param uncorrected whether it rests on the broadcast message alone
     */
    record Sample(VehicleState receiver, @Nullable Survey position, boolean uncorrected) {}

    /** Whatever estimator the vehicles are set to, a survey takes the default one. */
    Surveyor(Settings settings, KnownCorrections known, boolean withPhases) {
        positioner = Positioners.of(settings.with(Settings.ESTIMATOR.key(), "diagraps")
                .with(Settings.PROFILE.key(), "default")
                .with(Settings.CARRIER.key(), withPhases ? "auto" : "off"));
        this.known = known;
        frames = settings.frames();
        vouched = settings.get(Settings.SURVEYED);
        levelPerSigma = RiskBudget.of(settings.get(Settings.RISK))
                .faultFree(Matrix3.IDENTITY)
                .horizontalM();
    }

    /** How many of a survey's sigmas make its protection level. */
    double levelPerSigma() {
        return levelPerSigma;
    }

    boolean isVouched(String source, BaseEpoch base) {
        return base.vouched()
                || vouched.stream()
                        .anyMatch(name -> name.equals("*") || name.equals(source) || source.startsWith(name + "/"));
    }

    /** From the source's reference frame into that of the output. */
    Vector3 frameShiftEcefM(String source, BaseEpoch base) {
        return frames.getOrDefault(source, Helmert.NONE).shiftM(base.antennaEcefM());
    }

    /** What the base's smoothed codes say by themselves. */
    @Nullable
    PositionCheck check(String source, BaseEpoch base, BaseFitter.Fit fit, NavigationData navigation) {
        return fit.check(navigation, frameShiftEcefM(source, base).minus(frameShiftEcefM("broadcast", base)));
    }

    /** Whether the base names an antenna whose phase centre is not known. A null antenna's has been taken out. */
    boolean lacksCalibration(BaseEpoch base, long nowMs) {
        return !NO_MODEL.matcher(base.antennaType()).matches() && antenna(base, known.providers(nowMs)) == null;
    }

    /** The position stands for this much time. Its sigmas are those that give its protection levels. */
    Sample sample(String source, VehicleState receiver, BaseEpoch base, double spanS, long nowMs) {
        CorrectionView providers = known.providers(nowMs);
        Positioner.Step step = positioner.step(source, receiver, base.epoch(), null, providers, false);
        Solution found = step.solution();
        if (!found.hasPosition() || found.mode() == Mode.PREDICTED) {
            return new Sample(step.state(), null, false);
        }
        ReceiverAntenna antenna = antenna(base, providers);
        double phaseCentreUpM = antenna == null ? 0 : -antenna.rangeM(Signals.L1_HZ, new Vector3(0, 0, -1));
        Vector3 offsetNedM = LocalFrame.at(base.antennaEcefM().plus(frameShiftEcefM(source, base)))
                .offsetNedM(Geodetic.ofDegrees(found.latDeg(), found.lonDeg(), found.heightM() - phaseCentreUpM)
                        .ecefM());
        return new Sample(
                step.state(),
                Survey.of(offsetNedM, found.hplM() / levelPerSigma, found.vplM() / levelPerSigma, spanS),
                found.mode() == Mode.BROADCAST);
    }

    private static @Nullable ReceiverAntenna antenna(BaseEpoch base, CorrectionView view) {
        return base.antennaType().isBlank()
                ? null
                : ReceiverAntenna.find(view.pooled(), base.antennaType(), base.gpsNs());
    }
}
