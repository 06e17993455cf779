package io.fleetfix.positioning.estimation.ppp;

import static java.lang.Math.min;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.sky.Ionosphere;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One satellite during one update: what is remembered of it, what was measured, and what has been found out about its
 * phases. It has two sides, 0 for the signal near 1.6 GHz and 1 for that near 1.2 GHz.
 */
final class Link {
    static final int SIDES = 2;

    /** States are kept this long without a measurement: through a tunnel, but not from one drive to the next. */
    static final double MAX_IDLE_S = 180;

    /** Lock times are rounded down by receivers and formats. */
    private static final double LOCK_MARGIN = 0.5;

    private static final double UPPER_FROM_HZ = 1.5e9;
    private static final double DISTRUST_STEP = 30;
    private static final double MAX_DISTRUST = 1e4;
    private static final double FORGIVEN_IN_S = 120;
    private static final double RESIDUAL_MEMORY_S = 600;

    final Satellite satellite;

    /** Null for a satellite that is new. */
    final @Nullable Arc arc;

    /** Null for a satellite that is only remembered. */
    final @Nullable PreciseRange range;

    /** Since the last update, and since this satellite was last measured. */
    final double stepS;

    final double elapsedS;

    /** Of its first signal. A semi-codeless second one always looks weak. */
    final double cn0DbHz;

    /** What DiagRAPS gave each side's code. */
    final double[] codeWeights = new double[SIDES];

    /** Whether each side's phase may have slipped since its ambiguity was last measured. */
    final boolean[] suspect = new boolean[SIDES];

    /** Whether each side's slip has been found as a whole number; for the second side, at least against the first's. */
    final boolean[] repaired = new boolean[SIDES];

    /** Each side's integer in this update; NaN if it has none. */
    final double[] fixedCycles = {Double.NaN, Double.NaN};

    /** One of its phases was suspect, and its slip is what the band's clock took up. */
    boolean pivot;

    /** Its phases disagreed with the other satellites', although nothing flagged them. */
    boolean misfit;

    /** The variances that its phases and its codes show, over the error model's. */
    double phaseFactor;

    double codeFactor;

    /** What the code filter left of its codes in this epoch, in the mean; NaN if it used none. */
    double codeResidualM = Double.NaN;

    /** How far the ionosphere lay from its trend; NaN if the phases do not say. */
    double surpriseM = Double.NaN;

    private final PreciseRange.@Nullable Signal[] signals = new PreciseRange.Signal[SIDES];

    Link(Satellite satellite, @Nullable Arc arc, @Nullable PreciseRange range, double stepS) {
        this.satellite = satellite;
        this.arc = arc;
        this.range = range;
        this.stepS = stepS;
        phaseFactor = arc == null ? 1 : arc.phaseFactor();
        codeFactor = arc == null ? 1 : arc.codeFactor();
        elapsedS = stepS + (arc == null ? 0 : arc.idleS());
        cn0DbHz = range == null
                ? Double.NaN
                : range.signals().get(0).observation().cn0DbHz();
        for (PreciseRange.Signal signal : range == null ? List.<PreciseRange.Signal>of() : range.signals()) {
            int side = side(signal.frequencyHz());
            signals[side] = signal;
            Arc.Channel channel = channel(side);
            suspect[side] = channel != null
                    && continues(side)
                    && (channel.phaseIdleS() > 0 || isFlagged(channel, signal.observation(), stepS));
        }
    }

    static int side(double frequencyHz) {
        return frequencyHz > UPPER_FROM_HZ ? 0 : 1;
    }

    /** Whether the receiver says that this phase does not continue the channel's last. */
    static boolean isFlagged(Arc.Channel channel, Observation observation, double elapsedS) {
        return observation.lockTimeS() < LOCK_MARGIN * elapsedS || observation.halfCycle() != channel.halfCycle();
    }

    PreciseRange seen() {
        return requireNonNull(range);
    }

    PreciseRange.@Nullable Signal signal(int side) {
        return signals[side];
    }

    /** The signal of a side that is known to have one. */
    PreciseRange.Signal measured(int side) {
        return requireNonNull(signals[side]);
    }

    Arc.@Nullable Channel channel(int side) {
        return arc == null ? null : arc.channel(side);
    }

    boolean hasPhase(int side) {
        PreciseRange.Signal signal = signals[side];
        return signal != null && !Double.isNaN(signal.phaseM());
    }

    /** Whether an ambiguity is remembered, and has not been idle for too long. */
    boolean hadAmbiguity(int side) {
        Arc.Channel channel = channel(side);
        return channel != null && channel.hasAmbiguity() && channel.phaseIdleS() + stepS <= MAX_IDLE_S;
    }

    /** Whether there is a phase for a remembered ambiguity. */
    boolean continues(int side) {
        return hasPhase(side) && hadAmbiguity(side);
    }

    boolean hasAmbiguity(int side) {
        return hasPhase(side) || hadAmbiguity(side);
    }

    boolean hasBothSides() {
        return (signals[0] != null || channel(0) != null) && (signals[1] != null || channel(1) != null);
    }

    boolean isSuspect() {
        return suspect[0] || suspect[1];
    }

    /** Whether its two phases may not show how the ionosphere has changed. */
    boolean isInterrupted() {
        return pivot || isSuspect();
    }

    void suspectAll() {
        for (int side = 0; side < SIDES; side++) {
            suspect[side] = continues(side);
        }
    }

    int ambiguities() {
        return (hasAmbiguity(0) ? 1 : 0) + (hasAmbiguity(1) ? 1 : 0);
    }

    /** The ionosphere, the code bias and the ambiguities. */
    int states() {
        return 1 + (hasBothSides() ? 1 : 0) + ambiguities();
    }

    /** Signals with the same number share a receiver clock. */
    int clockGroup(int side) {
        return 16 * satellite.constellation().id()
                + measured(side).observation().band();
    }

    /** Whether the provider has given this side's phase a new offset. */
    boolean isReissued(int side) {
        Arc.Channel channel = channel(side);
        return channel != null
                && continues(side)
                && channel.issue() != measured(side).issue();
    }

    /** The delay on L1 that the two phases give, but for a constant; NaN without both. */
    double geometryFreeM() {
        return hasPhase(0) && hasPhase(1)
                ? (measured(0).phaseM() - measured(1).phaseM())
                        / (measured(1).ionosphereScale() - measured(0).ionosphereScale())
                : Double.NaN;
    }

    double slant() {
        return Ionosphere.slant(seen().sinElevation());
    }

    /** A satellite whose phases misfit, and not by whole cycles, has a faulty correction or a reflected signal. */
    double distrust() {
        double before = arc == null ? 1 : 1 + (arc.distrust() - 1) / (1 + elapsedS / FORGIVEN_IN_S);
        boolean unexplained = misfit && ((suspect[0] && !repaired[0]) || (suspect[1] && !repaired[1]));
        return min(MAX_DISTRUST, unexplained ? DISTRUST_STEP * before : before);
    }

    private double meanCodeResidualM() {
        double beforeM = arc == null ? 0 : arc.codeResidualM();
        double share = arc == null ? 1 : elapsedS / (elapsedS + min(arc.ageS(), RESIDUAL_MEMORY_S));
        return Double.isNaN(codeResidualM) ? beforeM : beforeM + share * (codeResidualM - beforeM);
    }

    /** What to remember after this update. */
    Arc after() {
        if (range == null) {
            Arc old = requireNonNull(arc);
            return new Arc(
                    satellite,
                    (float) (old.ageS() + stepS),
                    (float) elapsedS,
                    old.windUpCycles(),
                    old.ephemerisGpsNs(),
                    old.distrust(),
                    old.phaseFactor(),
                    old.codeFactor(),
                    old.codeResidualM(),
                    old.ionosphere(),
                    channelAfter(0),
                    channelAfter(1));
        }
        IonosphereTrend trend = arc == null ? IonosphereTrend.start(slant()) : arc.ionosphere();
        return new Arc(
                satellite,
                arc == null ? 0 : (float) (arc.ageS() + stepS),
                0,
                (float) range.windUpCycles(),
                range.ephemerisGpsNs(),
                (float) distrust(),
                (float) phaseFactor,
                (float) codeFactor,
                (float) meanCodeResidualM(),
                trend.after(geometryFreeM(), isInterrupted() ? Double.NaN : surpriseM, elapsedS, slant()),
                channelAfter(0),
                channelAfter(1));
    }

    private Arc.@Nullable Channel channelAfter(int side) {
        PreciseRange.Signal signal = signals[side];
        if (signal != null && hasPhase(side)) {
            Observation observation = signal.observation();
            return new Arc.Channel(
                    observation.signal(),
                    0,
                    observation.halfCycle(),
                    signal.issue(),
                    (float) signal.correctionM(),
                    fixedCycles[side]);
        }
        Arc.Channel old = channel(side);
        if (old != null) {
            float idleS = hadAmbiguity(side) ? (float) (old.phaseIdleS() + stepS) : Arc.Channel.NO_AMBIGUITY;
            return new Arc.Channel(old.signal(), idleS, old.halfCycle(), old.issue(), old.correctionM(), Double.NaN);
        }
        return signal == null
                ? null
                : new Arc.Channel(signal.observation().signal(), Arc.Channel.NO_AMBIGUITY, false, 0, 0, Double.NaN);
    }
}
