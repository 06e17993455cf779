package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.code.SignalUse;
import io.fleetfix.positioning.estimation.code.model.ReceiverNoise;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Judges one epoch of one vehicle, and raises and clears its alerts. */
public final class Monitor {
    private static final Latches.Patience NO_FIX = new Latches.Patience(5, 5);
    private static final Latches.Patience SPECIFICATION = new Latches.Patience(5, 30);
    private static final Latches.Patience PROTECTION = new Latches.Patience(1, 30);

    private static final Latches.Patience JUMP = new Latches.Patience(0, 30);
    private static final Latches.Patience FAULT = new Latches.Patience(4, 30);

    /** While a faulty correction is merely missing, nothing shows that it has been mended. */
    private static final Latches.Patience WITHHELD = new Latches.Patience(FAULT.raiseS(), 300);

    /** For a minute or two after a change of ephemeris, a mismatch is normal. */
    private static final Latches.Patience UNMATCHED = new Latches.Patience(120, 60);

    /** A raised alert stays up until the value is well back inside its limit. */
    private static final double CLEAR_SHARE = 0.75;

    private static final double MAX_ACCELERATION_M_PER_S2 = 12;
    private static final double MAX_SPEED_M_PER_S = 120;
    private static final double LEAST_JUMP_M = 20;

    /** After this long without a position, the doubts of the last drive are dropped. */
    static final double SWITCHED_OFF_S = 600;

    /** A second with satellites makes up for this many without. */
    private static final double RECOVERY = 10;

    private static final int LEAST_LEARNING_SIGNALS = 6;

    /** An epoch after a gap is no more evidence than this much time. */
    private static final double MAX_LEARNING_S = 5;

    /** Half of a normal distribution lies within this many sigmas. */
    private static final double MEDIAN_SIGMAS = 0.6745;

    private final IntegrityOptions options;

    /** What the monitor made of an epoch. */
    public record Result(MonitorState state, List<Alert> alerts, List<SatelliteVerdict> verdicts) {}

    /** The state with this epoch's signals and the faults that they all show, and the alerts that those call for. */
    public record Watched(MonitorState state, List<Condition> conditions) {}

    public Monitor(IntegrityOptions options) {
        this.options = options;
    }

    /** Comes before {@link #judge}, because the levels must allow for what it finds. */
    public static Watched watch(MonitorState state, Sky sky, @Nullable Estimate estimate) {
        List<Condition> conditions = new ArrayList<>(2);
        SignalMemory signals = state.signals();
        // An epoch without signals says nothing of their strength, and leaves the memory as it is.
        if (!sky.tracked().isEmpty()) {
            Interference interference =
                    Interference.of(signals, SignalMemory.of(sky), state.isRaised(AlertKind.INTERFERENCE));
            conditions.add(interference.condition());
            signals = interference.memory();
        }
        SuspectedShift shift = state.shift();
        UnfeltMotion unfelt = state.unfelt();
        if (estimate != null) {
            double elapsedS = state.sinceFixS(sky.gpsNs());
            boolean goesOn = elapsedS < SWITCHED_OFF_S;
            shift = goesOn
                    ? shift.after(
                            RangeJump.sumEcefM(shift.jumpEcefM(), state.signals(), signals, estimate),
                            estimate,
                            elapsedS)
                    : SuspectedShift.NONE;
            unfelt = goesOn ? unfelt.after(estimate, elapsedS) : UnfeltMotion.NONE;
            conditions.add(RangeJump.condition(shift.jumpEcefM()));
        }
        return new Watched(
                new MonitorState(
                        state.latches(),
                        state.lastFix(),
                        state.noise(),
                        signals,
                        shift,
                        state.start(),
                        state.blindS(),
                        unfelt),
                conditions);
    }

    /** The levels are those of the position that will be reported, which carrier phase may have refined. */
    public Result judge(
            String vehicle,
            Watched watched,
            Sky sky,
            @Nullable Estimate estimate,
            @Nullable ProtectionLevels levels,
            double shortfall,
            List<Condition> conditions) {
        MonitorState state = watched.state();
        Latches latches = new Latches(vehicle, sky.gpsNs(), state.latches());
        conditions.forEach(latches::judge);
        watched.conditions().forEach(latches::judge);
        if (estimate == null || levels == null) {
            latches.present(AlertKind.NO_FIX, 0, NO_FIX, () -> NoFix.of(sky));
            return new Result(
                    new MonitorState(
                            latches.latches(),
                            state.lastFix(),
                            state.noise(),
                            state.signals(),
                            state.shift(),
                            state.start(),
                            state.blindS(),
                            state.unfelt()),
                    latches.alerts(),
                    List.of());
        }
        latches.absent(AlertKind.NO_FIX, 0, NO_FIX, estimate.satellitesUsed(), 4, "There is a position again");
        List<SatelliteVerdict> verdicts = SatelliteVerdict.of(estimate);
        MonitorState.LastFix last = state.lastFix();
        // A step that the levels allow for is still a jump.
        Hypothesis.Margin steppedM =
                state.suspected(SharedError.NONE, estimate.ranges().frame()).marginM();
        MonitorState.LastFix fix = new MonitorState.LastFix(
                sky.gpsNs(),
                estimate.positionEcefM(),
                estimate.ranges().frame().toEcef(estimate.velocityNedMPerS()),
                levels.horizontalM() + levels.verticalM() - steppedM.horizontalM() - steppedM.verticalM());
        double elapsedS = state.sinceFixS(sky.gpsNs());
        judgeSpecification(latches, shortfall);
        judgeLevels(latches, levels);
        judgeJump(latches, last, fix);
        judgeSatellites(latches, verdicts, estimate.ranges().source());
        judgeMatching(latches, estimate.ranges().unmatched());
        ReceiverNoise noise = learn(state.noise(), estimate, elapsedS);
        return new Result(
                new MonitorState(
                        latches.latches(),
                        fix,
                        noise,
                        state.signals(),
                        state.shift(),
                        state.start().after(estimate, elapsedS),
                        blindAfter(state.blindS(), estimate, elapsedS),
                        state.unfelt()),
                latches.alerts(),
                verdicts);
    }

    /** An alert waits a moment before it is raised, but the first position over a limit is already unusable. */
    public boolean isUsable(MonitorState state, ProtectionLevels levels) {
        int axis = options.tightest(levels);
        boolean usable = levels.all().get(axis).sizeM() <= options.limitsM().get(axis);
        for (Latch latch : state.latches()) {
            usable &= !latch.raised() || latch.kind().severity() != AlertKind.Severity.CRITICAL;
        }
        return usable;
    }

    /** Once the satellites are back, they need a few seconds to pull the position in. */
    private static double blindAfter(double blindS, Estimate estimate, double elapsedS) {
        if (estimate.attitude() == null || elapsedS >= SWITCHED_OFF_S) {
            return 0;
        }
        double stepS = estimate.attitude().stands() ? 0 : elapsedS;
        return estimate.satellitesUsed() < 4 ? blindS + stepS : max(0, blindS - RECOVERY * elapsedS);
    }

    /** The median residual shows the receiver's noise, whatever a minority of reflections does. */
    private static ReceiverNoise learn(ReceiverNoise noise, Estimate estimate, double elapsedS) {
        List<SignalUse> signals = estimate.signals();
        int count = signals.size();
        if (count < LEAST_LEARNING_SIGNALS) {
            return noise;
        }
        double[] sigmas = new double[count];
        Arrays.setAll(
                sigmas, i -> abs(signals.get(i).residualM()) / signals.get(i).sigmaM());
        // The fit has taken up four of the residuals' degrees of freedom.
        double size = Median.of(sigmas, count) / MEDIAN_SIGMAS * sqrt(count / (count - 4.0));
        return noise.after(size, min(elapsedS, MAX_LEARNING_S));
    }

    private static void judgeSpecification(Latches latches, double shortfall) {
        AlertKind kind = AlertKind.SPEC_NOT_MET;
        if (shortfall > 0) {
            latches.present(
                    kind,
                    0,
                    SPECIFICATION,
                    () -> new Finding(
                            kind, shortfall, 0, "The trustworthy measurements do not meet the accuracy specification"));
        } else {
            latches.absent(kind, 0, SPECIFICATION, 0, 0, "The accuracy specification is met again");
        }
    }

    private void judgeLevels(Latches latches, ProtectionLevels levels) {
        AlertKind kind = AlertKind.PROTECTION_LEVEL;
        int axis = options.tightest(levels);
        double levelM = levels.all().get(axis).sizeM();
        double limitM = options.limitsM().get(axis);
        if (levelM > limitM) {
            latches.present(
                    kind,
                    0,
                    PROTECTION,
                    () -> new Finding(
                            kind,
                            levelM,
                            limitM,
                            text(
                                    "The %s error may be %.1f m; the alert limit is %.1f m",
                                    IntegrityOptions.AXES.get(axis), levelM, limitM)));
        } else {
            latches.absent(kind, 0, PROTECTION, levelM, limitM, "The protection levels are within their limits again");
        }
    }

    private static void judgeJump(Latches latches, MonitorState.@Nullable LastFix last, MonitorState.LastFix now) {
        if (last == null) {
            return;
        }
        double dt = abs(GpsTime.seconds(now.gpsNs() - last.gpsNs()));
        Vector3 movedM = now.positionEcefM().minus(last.positionEcefM());
        double swerveM = MAX_ACCELERATION_M_PER_S2 * dt * dt / 2;
        boolean shortGap = swerveM < MAX_SPEED_M_PER_S * dt;
        // Without Doppler a filter that has just started knows no velocity, so standing still explains a move too.
        Vector3 expectedM =
                last.velocityEcefMPerS().plus(now.velocityEcefMPerS()).times(dt / 2);
        double jumpM = min(
                movedM.norm(),
                min(
                        movedM.minus(expectedM).norm(),
                        movedM.minus(now.velocityEcefMPerS().times(dt)).norm()));
        double limitM =
                LEAST_JUMP_M + min(last.boundM(), now.boundM()) * 2 + (shortGap ? swerveM : MAX_SPEED_M_PER_S * dt);
        AlertKind kind = AlertKind.POSITION_JUMP;
        if (jumpM > limitM) {
            latches.present(
                    kind,
                    0,
                    JUMP,
                    () -> new Finding(
                            kind,
                            jumpM,
                            limitM,
                            text(
                                    "The position jumped by %.0f m in %.1f s, which the vehicle cannot have done",
                                    jumpM, dt)));
        } else {
            latches.absent(kind, 0, JUMP, jumpM, limitM, "The track is continuous again");
        }
    }

    private static void judgeSatellites(Latches latches, List<SatelliteVerdict> verdicts, String source) {
        BitSet judged = new BitSet(Satellite.COUNT);
        for (SatelliteVerdict verdict : verdicts) {
            int topic = verdict.satellite().index();
            judged.set(topic);
            boolean blamed = latches.isRaised(AlertKind.CORRECTION_FAULT, topic);
            Latches.Patience patience = blamed && !verdict.corrected() ? WITHHELD : FAULT;
            if (verdict.excess() > (latches.isRaised(AlertKind.SATELLITE_FAULT, topic) ? CLEAR_SHARE : 1)) {
                latches.present(
                        AlertKind.SATELLITE_FAULT,
                        topic,
                        patience,
                        () -> fault(
                                AlertKind.SATELLITE_FAULT,
                                verdict,
                                text(
                                        "The range to %s is persistently %.1f m too %s",
                                        verdict.satellite(),
                                        abs(verdict.errorM()),
                                        verdict.errorM() > 0 ? "long" : "short")));
            } else {
                latches.absent(
                        AlertKind.SATELLITE_FAULT,
                        topic,
                        patience,
                        verdict.errorM(),
                        verdict.limitM(),
                        "The satellite agrees with the others again");
            }
            if (blamed ? verdict.excess() > CLEAR_SHARE : verdict.faulty() && verdict.correctionToBlame()) {
                latches.present(
                        AlertKind.CORRECTION_FAULT,
                        topic,
                        patience,
                        () -> fault(
                                AlertKind.CORRECTION_FAULT,
                                verdict,
                                text(
                                        "The correction for %s from %s disagrees with the measurements by %.1f m",
                                        verdict.satellite(), source, abs(verdict.errorM()))));
            } else {
                latches.absent(
                        AlertKind.CORRECTION_FAULT,
                        topic,
                        patience,
                        verdict.errorM(),
                        verdict.limitM(),
                        "The correction no longer disagrees with the measurements");
            }
        }
        for (AlertKind kind : List.of(AlertKind.SATELLITE_FAULT, AlertKind.CORRECTION_FAULT)) {
            for (int topic : latches.topics(kind)) {
                if (!judged.get(topic)) {
                    latches.absent(
                            kind, topic, FAULT, Double.NaN, Double.NaN, "The satellite is no longer in clear view");
                }
            }
        }
    }

    private static Finding fault(AlertKind kind, SatelliteVerdict verdict, String message) {
        return new Finding(kind, List.of(verdict.satellite()), verdict.errorM(), verdict.limitM(), message);
    }

    private static void judgeMatching(Latches latches, List<Satellite> unmatched) {
        AlertKind kind = AlertKind.CORRECTIONS_UNMATCHED;
        for (Constellation system : Constellation.values()) {
            List<Satellite> own = unmatched.isEmpty()
                    ? unmatched
                    : unmatched.stream()
                            .filter(satellite -> satellite.constellation() == system)
                            .toList();
            if (own.isEmpty()) {
                latches.absent(kind, system.id(), UNMATCHED, 0, 0, "The corrections match the ephemerides again");
            } else {
                latches.present(
                        kind,
                        system.id(),
                        UNMATCHED,
                        () -> new Finding(
                                kind,
                                own,
                                own.size(),
                                0,
                                text(
                                        "%s corrections for %s are unusable: their issue of data matches no ephemeris received",
                                        system.title(), own)));
            }
        }
    }

    private static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
