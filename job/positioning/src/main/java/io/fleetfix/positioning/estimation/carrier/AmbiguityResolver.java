package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.carrier.integer.Acceptance;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fixes an epoch's ambiguities. The last epoch's integers are a hypothesis that is tested again each time, and that a
 * search of the untouched floats can overturn.
 */
public record AmbiguityResolver(PhaseSelection selection) {
    /** The shares of the phases that are searched, one after the other. */
    private static final double[] SHARES = {1, 0.8, 0.65, 0.5};

    private static final Acceptance ACCEPTANCE = new Acceptance(5e-4, SHARES.length);

    /** A position has three unknowns, so only the directions beyond three check the integers. */
    private static final int SEARCH_DIRECTIONS = 5;

    private static final int HOLD_DIRECTIONS = 4;
    private static final double LEAST_AGREEMENT = 0.5;

    /** A search may have picked the few phases that fit by chance, so more of the others must confirm a new fix. */
    private static final double NEW_AGREEMENT = 0.7;

    /**
     * What is left of the last fix.
     *
     * @param position adds to a copy of the floats what is known of the position from then
     * @param challenged whether to search the floats even if the last integers still fit
     */
    public record Memory(Consumer<Gaussian> position, double wrongProbability, boolean challenged) {}

    /**
     * An epoch's integers.
     *
     * @param checked whether enough phases agree to call the position fixed. If not, it is only carried from the last fix
     */
    public record Result(IntegerFix fix, boolean checked) {}

    /**
     * Null if nothing can be fixed or carried. The floats are not changed.
     *
     * @throws ArithmeticException if rounding has spoilt their covariance
     */
    public @Nullable Result resolve(Gaussian floats, List<Ambiguity> ambiguities, @Nullable Memory memory) {
        List<Ambiguity> all = bestFirst(ambiguities);
        IntegerFix kept = memory == null ? null : keep(floats, all, memory);
        boolean checked = kept != null && isChecked(kept);
        if (memory == null || kept == null || !checked || kept.isShaken() || memory.challenged()) {
            IntegerFix fresh = new IntegerFix(floats, all);
            if (search(fresh, all) && isChecked(fresh) && fresh.agreement() >= NEW_AGREEMENT) {
                if (kept != null && checked && kept.agreesWith(fresh)) {
                    kept.confirmedBy(fresh);
                } else if (kept == null || !checked || fresh.differences() >= kept.differences()) {
                    return new Result(fresh, true);
                }
            }
        }
        return kept == null ? null : new Result(kept, checked);
    }

    /**
     * For a position that could not be fixed: how far the likely integers move it, in the mean. Nothing has tested them,
     * so a bound must widen by that distance. The position is the first three states.
     *
     * @param carried what {@link #resolve} gave, if anything
     */
    public static Vector3 shiftByLikelyIntegers(
            Gaussian floats, List<Ambiguity> ambiguities, @Nullable IntegerFix carried) {
        if (IntegerFix.directions(ambiguities) < HOLD_DIRECTIONS) {
            return Vector3.ZERO;
        }
        return (carried != null ? carried : new IntegerFix(floats, bestFirst(ambiguities)))
                .shiftByLikelyIntegers(ACCEPTANCE);
    }

    private static List<Ambiguity> bestFirst(List<Ambiguity> ambiguities) {
        List<Ambiguity> all = new ArrayList<>(ambiguities);
        all.sort(Comparator.comparingDouble(one -> one.risk() * one.noiseM2()));
        return all;
    }

    /** Null if the phases contradict the last fix. */
    private @Nullable IntegerFix keep(Gaussian floats, List<Ambiguity> all, Memory memory) {
        IntegerFix kept = new IntegerFix(floats, all);
        kept.restsOn(memory.wrongProbability());
        memory.position().accept(kept.states());
        kept.hold();
        kept.extend();
        if (kept.directions() < HOLD_DIRECTIONS) {
            search(kept, all);
        }
        return kept.differences() >= HOLD_DIRECTIONS && kept.agreement() < LEAST_AGREEMENT ? null : kept;
    }

    private boolean search(IntegerFix fix, List<Ambiguity> all) {
        int tried = 0;
        for (double share : SHARES) {
            List<Ambiguity> some = share == 1 ? all : selection.choose(all, share);
            if (IntegerFix.directions(some) < SEARCH_DIRECTIONS) {
                return false;
            }
            if (some.size() != tried && fix.search(some, ACCEPTANCE)) {
                fix.extend();
                return true;
            }
            tried = some.size();
        }
        return false;
    }

    private static boolean isChecked(IntegerFix fix) {
        return fix.directions() >= HOLD_DIRECTIONS && fix.agreement() >= LEAST_AGREEMENT;
    }
}
