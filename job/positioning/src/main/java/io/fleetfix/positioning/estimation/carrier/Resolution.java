package io.fleetfix.positioning.estimation.carrier;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.Row;
import io.fleetfix.positioning.estimation.sky.CarrierRange;
import io.fleetfix.positioning.estimation.tuning.Fixes;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * From an update's float states to its position: by integers where they pass their test, else by what is left of the
 * last fix and by the likely integers. All of that works on copies. An instance serves one update.
 */
final class Resolution {
    /** Held integers meet a new search this often while they may be wrong more often than the next, and else seldom. */
    private static final long CHALLENGE_NS = 5 * NS_PER_S;

    private static final double PROVEN = 1e-10;
    private static final long PROVEN_CHALLENGE_NS = 60 * NS_PER_S;

    private final CarrierEpoch epoch;
    private final PhaseRows rows;
    private final PhaseMultipathBlock multipath;
    private final Gaussian floats;
    /** The floats, given that an antenna which seems to stand does so. */
    private final Gaussian resting;

    private final double trust;

    /** The floats, with the errors that lie between each ambiguity and its integer. */
    private final Gaussian fixable;

    private final List<Ambiguity> whole = new ArrayList<>();
    private final List<Ambiguity> glonass = new ArrayList<>();
    private GlonassDelay delay;

    /**
     * What an update gives.
     *
     * @param states the floats, with all that the position rests on
     */
    record Result(
            CarrierEstimate estimate,
            Gaussian states,
            @Nullable LastFix lastFix,
            GlonassDelay glonass) {}

    Resolution(CarrierEpoch epoch, PhaseRows rows, PhaseMultipathBlock multipath, Gaussian floats) {
        this.epoch = epoch;
        this.multipath = multipath;
        this.rows = rows;
        this.floats = floats;
        trust = trust(epoch, multipath.standing());
        resting = CreepBlock.excluded(floats);
        fixable = resting.copy();
        delay = epoch.last() == null || epoch.isNewProvider()
                ? GlonassDelay.PRESUMED
                : epoch.last().update().glonass();
    }

    /** Notes each phase's integer in it. With a fix, the floats' last fix is tied to this epoch. */
    Result run() {
        if (epoch.isLocal()
                || floats.vectorCovariance(PositionBlock.POSITION).trace()
                        < square(epoch.tuning().fixes().hopelessM())) {
            epoch.tracks().forEach(this::offer);
        }
        LastFix lastFix = epoch.last() == null ? null : epoch.last().update().lastFix();
        lastFix = lastFix == null || ProviderChange.keepsFrame(epoch) ? lastFix : lastFix.inAnotherFrame();
        Gaussian carried = lastFix == null
                ? null
                : lastFix.condition(
                        fixable,
                        epoch.tuning().motion().lastFixM() * sqrt(epoch.noise().phaseFactor()));
        AmbiguityResolver.Memory memory = lastFix == null || carried == null
                ? null
                : new AmbiguityResolver.Memory(carried, lastFix.evidence(), isChallenged(lastFix));

        List<Ambiguity> all = Stream.concat(whole.stream(), glonass.stream()).toList();
        AmbiguityResolver resolver = new AmbiguityResolver(
                delay.known() ? all : whole,
                AmbiguityResolver.USUAL.withTrust(trust),
                epoch.tuning().integers());
        AmbiguityResolver.Result integers = resolver.resolve(fixable, memory);
        if ((integers == null || !integers.checked()) && !delay.known() && glonass.size() > 2) {
            AmbiguityResolver.Result presumed = new AmbiguityResolver(
                            all,
                            AmbiguityResolver.PRESUMING.withTrust(trust),
                            epoch.tuning().integers())
                    .resolve(fixable, null);
            integers = presumed != null ? presumed : integers;
        }

        if (integers != null) {
            note(integers.fix());
        }
        if (integers != null && integers.checked()) {
            return fixed(integers.fix());
        }
        IntegerFix kept = integers == null ? null : integers.fix();
        if (kept != null
                && kept.differences() == 0
                && LastFix.isSpent(resting, kept.states(), epoch.tuning().integers())) {
            kept = null;
        }
        return floating(kept, kept == null ? null : lastFix, resolver.shiftByLikelyIntegers(fixable, kept));
    }

    /**
     * How far the odds of a search can be believed. At rest, reflections stay as they are, so search after search meets the
     * same errors until some integers fit them. The more they outweigh the model, the less that says.
     */
    private static double trust(CarrierEpoch epoch, double standing) {
        Fixes tuning = epoch.tuning().fixes();
        double noiseM2 = Median.ofKnown(
                epoch.phases().stream().mapToDouble(phase -> phase.noiseM2).toArray());
        double usualM2 = tuning.usualNoise() * square(epoch.tuning().phases().multipathM());
        return noiseM2 > usualM2
                ? 1 / (1 + tuning.distrustPerDecade() * standing * StrictMath.log10(noiseM2 / usualM2))
                : 1;
    }

    /** How many times as large as modelled this fix's variances are taken to be. */
    private double varianceFactor(IntegerFix fix) {
        Fixes tuning = epoch.tuning().fixes();
        // Phases that fit their integers worse than the model expects show that this epoch's errors are larger.
        // A global provider's residuals are mostly its biases' errors, which the covariance holds already.
        double factor = epoch.isLocal() ? max(1, FixMisfit.of(epoch).perFreedom() / tuning.usualMisfit()) : 1;
        // So does a distrusted search, until better odds or the floats alone bear it out.
        boolean unconfirmed = fix.wrongProbability() > tuning.confirmedProbability()
                && floats.vectorCovariance(PositionBlock.POSITION).trace() > square(tuning.confirmingFloatM());
        return unconfirmed ? factor / square(trust) : factor;
    }

    private Result fixed(IntegerFix fix) {
        IonosphereModel.Position position = new IonosphereModel.Position(
                fix.states().vector(PositionBlock.POSITION),
                Matrix3.ZERO.plus(fix.states().vectorCovariance(PositionBlock.POSITION), varianceFactor(fix)));
        CarrierEstimate estimate =
                estimate(position, IonosphereModel.position(epoch, floats), fix.wrongProbability(), fix);

        return new Result(estimate, fix.states(), LastFix.tie(floats, fix), delay.after(glonass, fix.states()));
    }

    private Result floating(@Nullable IntegerFix kept, @Nullable LastFix lastFix, Vector3 likelyNedM) {

        IonosphereModel.Position plain = IonosphereModel.position(epoch, floats);
        Gaussian states = kept == null ? resting : kept.states();
        IonosphereModel.Position position = states == floats ? plain : IonosphereModel.position(epoch, states);
        if (likelyNedM.norm() > 0) {
            position = new IonosphereModel.Position(
                    states.vector(PositionBlock.POSITION).plus(likelyNedM), position.covarianceNedM2());
        }

        boolean untested = likelyNedM.norm() > 0 || (kept != null && kept.differences() > 0);

        double wrongProbability =
                untested || lastFix == null || !lastFix.sameFrame() || epoch.isLocal() ? 1 : lastFix.wrongProbability();

        return new Result(estimate(position, plain, wrongProbability, null), states, lastFix, delay);
    }

    private CarrierEstimate estimate(
            IonosphereModel.Position position,
            IonosphereModel.Position floating,
            double wrongProbability,
            @Nullable IntegerFix fix) {
        return new CarrierEstimate(
                epoch.frame().positionEcefM(position.nedM()),
                position.covarianceNedM2(),
                floating.nedM().minus(position.nedM()),
                floating.covarianceNedM2(),
                wrongProbability,
                fix == null ? Vector3.ZERO : fix.largestShiftByOneCycle(),
                fix != null);
    }

    private void note(IntegerFix fix) {
        for (Phase phase : epoch.phases()) {
            phase.cycles = fix.cycles(AmbiguityBlock.state(floats, phase));
            phase.residualM = rows.residualM(fix.states(), phase);
        }
    }

    private boolean isChallenged(LastFix lastFix) {
        long periodNs = lastFix.wrongProbability() < PROVEN ? PROVEN_CHALLENGE_NS : CHALLENGE_NS;
        return epoch.input().gpsNs() / periodNs
                != requireNonNull(epoch.last()).update().gpsNs() / periodNs;
    }

    /** A float ambiguity is its integer, plus its multipath, the range's error and the code error that passes for ionosphere. */
    private void offer(SatelliteTrack track) {
        Row range = new Row(new int[0], new double[0]);
        Row ionosphere = range;
        double codeSigmas = track.uses.stream()
                .mapToDouble(use -> abs(use.residualM()) / use.sigmaM())
                .max()
                .orElse(0);
        for (Phase phase : track.phases) {
            CarrierRange.Signal signal = phase.signal;
            if (signal.group() == CarrierRange.Signal.NO_INTEGER
                    || phase.isHalfCycle()
                    || (!epoch.isLocal() && track.phases.size() < 2)) {
                continue;
            }
            int state = AmbiguityBlock.state(floats, phase);
            boolean channels = track.satellite.constellation() == Constellation.GLONASS;
            fixable.addVariance(state, multipath.inAmbiguityM2(phase));
            range = range.plus(Row.of(state, 1), 1);
            ionosphere = ionosphere.plus(Row.of(state, 1), signal.ionosphereScale());
            (channels ? glonass : whole)
                    .add(new Ambiguity(
                            state,
                            channels ? glonassOffsetM(phase) : 0,
                            track.satellite,
                            signal.group(),
                            signal.wavelengthM(),
                            track.seen().sightNed(),
                            multipath.lastingM2(phase)
                                    + track.seen().errors().phaseM2()
                                    + square(track.ionosphereSigmaM),
                            (1 + phase.misfit + square(codeSigmas)) / 2,
                            phase.heldCycles()));
        }
        if (range.columns().length > 0) {

            fixable.addCommonVariance(
                    range, max(track.seen().errors().phaseM2(), multipath.inAmbiguityM2(track.phases.get(0))));
            fixable.addCommonVariance(
                    ionosphere,
                    epoch.isLocal() ? 0 : square(epoch.tuning().fixes().passingM()));
        }
    }

    /** The filter cannot tell its phase clock from a shift of all ambiguities, so the codes' clock stands in for it. */
    private double glonassOffsetM(Phase phase) {
        int clock = PhaseRows.clockState(floats, phase);
        if (fixable.variance(clock) > square(GlonassDelay.SIGMA_M)) {
            Row.of(clock, 1).update(fixable, fixable.mean(clock), square(GlonassDelay.SIGMA_M));
        }
        double codeClockM = Median.ofKnown(epoch.phases().stream()
                .filter(other -> other.signal.group() == phase.signal.group())
                .mapToDouble(other -> other.signal.codeM())
                .toArray());
        return floats.mean(clock) - codeClockM + delay.delayM();
    }
}
