package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.carrier.integer.Evidence;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.tuning.Integers;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fixes an update's ambiguities. The last update's integers are a hypothesis that is tested again each time, and that a
 * search of the untouched floats can overturn.
 */
final class AmbiguityResolver {
    /** The shares of the phases that are searched, one after the other. */
    private static final double[] SHARES = {1, 0.8, 0.65, 0.5};

    private static final double FAILURE_RATE = 5e-4;

    /** For phases that have integers, and for a set in which GLONASS's are only presumed to be. */
    static final Acceptance USUAL = new Acceptance(FAILURE_RATE, SHARES.length, Acceptance.SPOILT, 1);

    static final Acceptance PRESUMING = new Acceptance(FAILURE_RATE, SHARES.length, 0.5, 1);

    /** A position has three unknowns, so only the directions beyond three check the integers. */
    private static final int SEARCH_DIRECTIONS = 5;

    private static final int HOLD_DIRECTIONS = 4;

    private final List<Ambiguity> all;
    private final Acceptance acceptance;
    private final Integers tuning;

    /** The floats, if their search has failed. */
    private @Nullable IntegerFix unfixed;

    /**
     * What is left of the last fix.
     *
     * @param states the floats, given the position of that fix
     * @param challenged whether to search the floats even if the last integers still fit
     */
    record Memory(Gaussian states, Evidence evidence, boolean challenged) {}

    /**
     * An update's integers.
     *
     * @param checked whether enough phases agree to call the position fixed. If not, it is only carried from the last fix
     */
    record Result(IntegerFix fix, boolean checked) {}

    AmbiguityResolver(List<Ambiguity> ambiguities, Acceptance acceptance, Integers tuning) {
        this.tuning = tuning;
        this.acceptance = acceptance;
        all = new ArrayList<>(ambiguities);
        all.sort(Comparator.comparingDouble(one -> one.risk() * one.noiseM2()));
    }

    /**
     * Null if nothing can be fixed or carried. The floats are not changed.
     *
     * @throws ArithmeticException if rounding has spoilt their covariance
     */
    @Nullable
    Result resolve(Gaussian floats, @Nullable Memory memory) {
        IntegerFix kept = memory == null ? null : keep(memory);
        boolean checked = kept != null && isChecked(kept);
        boolean settled = memory != null && kept != null && checked && !kept.isShaken() && !memory.challenged();
        if (!settled && IntegerFix.directions(all) >= SEARCH_DIRECTIONS) {
            IntegerFix fresh = new IntegerFix(floats, all, tuning);
            if (search(fresh) && isChecked(fresh) && fresh.agreement() >= tuning.newAgreeingShare()) {
                if (kept != null && checked && kept.agreesWith(fresh)) {
                    kept.confirmedBy(fresh);
                } else if (kept == null || !checked || fresh.differences() >= kept.differences()) {
                    return new Result(fresh, true);
                }
            }
            unfixed = fresh.differences() == 0 ? fresh : null;
        }
        return kept == null ? null : new Result(kept, checked);
    }

    /**
     * For a position that could not be fixed: how far the likely integers move it, in the mean. Nothing has tested them.
     *
     * @param carried what {@link #resolve} gave, if anything
     */
    Vector3 shiftByLikelyIntegers(Gaussian floats, @Nullable IntegerFix carried) {
        if (IntegerFix.directions(all) < HOLD_DIRECTIONS) {
            return Vector3.ZERO;
        }
        return (carried != null ? carried : unfixed != null ? unfixed : new IntegerFix(floats, all, tuning))
                .shiftByLikelyIntegers(acceptance);
    }

    /** Null if the phases contradict the last fix. */
    private @Nullable IntegerFix keep(Memory memory) {
        IntegerFix kept = new IntegerFix(memory.states(), all, tuning);
        kept.restsOn(memory.evidence());
        kept.hold();
        kept.extend();
        if (kept.directions() < HOLD_DIRECTIONS) {
            search(kept);
        }
        return kept.differences() >= HOLD_DIRECTIONS && kept.agreement() < tuning.agreeingShare() ? null : kept;
    }

    private boolean search(IntegerFix fix) {
        int tried = 0;
        for (double share : SHARES) {
            List<Ambiguity> some = share == 1 || all.isEmpty() ? all : PhaseSelection.choose(all, share);
            if (IntegerFix.directions(some) < SEARCH_DIRECTIONS) {
                return false;
            }
            if (some.size() != tried && fix.search(some, acceptance)) {
                fix.extend();
                return true;
            }
            tried = some.size();
        }
        return false;
    }

    private boolean isChecked(IntegerFix fix) {
        return fix.directions() >= HOLD_DIRECTIONS && fix.agreement() >= tuning.agreeingShare();
    }
}
