package io.fleetfix.positioning.estimation.filter;

import static java.lang.Math.sqrt;

import io.fleetfix.positioning.estimation.linear.Rows;
import io.fleetfix.positioning.estimation.ranging.SignalResiduals;
import io.fleetfix.positioning.estimation.weighting.Selection;
import io.fleetfix.positioning.estimation.weighting.Weigher;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.Mode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.ejml.data.DMatrixRMaj;

/** One epoch's measurement update: forms the rows, has them weighed, and applies them. */
final class Update {
    private static final int ABSENT = -1;

    /** Phase steps have four unknowns. Any four fit perfectly, slips and all, and outweigh everything else. */
    private static final int LEAST_STEP_SATELLITES = 6;

    private static final double AGREEING_WEIGHT = 0.3;
    private static final double WEAK_DB_HZ = 35;

    private static final int[] RATE_COLUMNS = {States.VELOCITY, States.VELOCITY + 1, States.VELOCITY + 2, States.DRIFT};
    private static final int[] STEP_COLUMNS = {States.STEP, States.STEP + 1, States.STEP + 2, States.STEP_CLOCK};

    private final Workspace space;
    private final Gaussian x;
    private final List<Code> codes;
    private final double kept;
    private final double[] prior;

    /** The codes' rows come first, in their order. */
    private Rows rows;

    private final boolean differenced;
    private BitSet pivots = new BitSet();

    private final double[] values = new double[Code.MOST_COLUMNS];
    private final int[] rateRows;
    private final int[] stepRows;
    private double[] residuals = {};

    /** @param kept the correlation of a code's own error with that of the last epoch */
    Update(Workspace space, Gaussian x, List<Code> codes, double kept, boolean differenced) {
        this.differenced = differenced;
        this.space = space;
        this.x = x;
        this.codes = codes;
        this.kept = kept;
        rows = differenced ? space.single : space.rows;
        prior = x.mean.clone();
        rateRows = new int[codes.size()];
        stepRows = new int[codes.size()];
    }

    /** @param stepsM each code's change of phase since the last epoch, or NaN */
    Selection apply(Weigher weigher, ErrorModel errors, double[] stepsM, double elapsedS) {
        rows.truncate(0);
        addCodes();
        for (int i = 0; i < codes.size(); i++) {
            SignalResiduals range = codes.get(i).range();
            rateRows[i] = addLineOfSight(range, RATE_COLUMNS, range.rateMPerS(), errors.rateVariance(range));
        }
        int withoutSteps = rows.count();
        for (int i = 0; i < codes.size(); i++) {
            SignalResiduals range = codes.get(i).range();
            stepRows[i] = addLineOfSight(range, STEP_COLUMNS, stepsM[i], errors.stepVariance(range, elapsedS));
        }
        if (differenced) {
            pivots = Differences.form(rows, space.rows, x);
            rows = space.rows;
        }
        Selection selection = weigh(weigher, withoutSteps);
        pivots.stream().forEach(pivot -> selection.weights()[pivot] = 1);
        double[] shares = selection.weights().clone();
        for (int i = 0; i < codes.size(); i++) {
            shares[i] *= novelty(codes.get(i).error());
        }
        DMatrixRMaj information = space.zeroMatrix(prior.length);
        double[] vector = new double[prior.length];
        rows.addInformation(shares, information, vector);
        x.update(information, vector, prior);
        double[] change = new double[prior.length];
        Arrays.setAll(change, state -> x.mean[state] - prior[state]);
        rows.truncate(codes.size());
        residuals = new double[codes.size()];
        rows.residualsAfter(change, residuals);
        // A pivot's residual is the noise that its differences share.
        pivots.stream()
                .filter(pivot -> pivot < codes.size())
                .forEach(pivot ->
                        residuals[pivot] = change[x.indexOf(codes.get(pivot).clockKey())]);
        return selection;
    }

    BiasCovariance lastingErrors(double[] weights, Mode mode, Profile profile) {
        double[] knownM2 = new double[prior.length];
        for (int i = 0; i < codes.size(); i++) {
            Code code = codes.get(i);
            if (pivots.get(i)) {
                knownM2[x.indexOf(code.clockKey())] = code.error().totalM2();
            }
            if (code.multipathStateM2() > 0) {
                knownM2[x.indexOf(States.multipath(code.range()))] = code.multipathStateM2();
            }
        }
        return new BiasCovariance(
                        x, codes, space.rows, BiasCovariance.spread(x, space, weights, knownM2), weights, residuals)
                .withHidden(mode, profile);
    }

    List<SignalUse> uses(double[] weights, BiasCovariance lasting) {
        List<SignalUse> uses = new ArrayList<>(codes.size());
        for (int i = 0; i < codes.size(); i++) {
            Code code = codes.get(i);
            double multipathM = code.multipathStateM2() > 0 ? x.mean[x.indexOf(States.multipath(code.range()))] : 0;
            uses.add(new SignalUse(
                    code.range(),
                    residuals[i] + multipathM,
                    sqrt(code.error().totalM2() + code.multipathStateM2()),
                    weights[i],
                    rateRows[i] == ABSENT ? Double.NaN : weights[rateRows[i]],
                    stepRows[i] == ABSENT ? Double.NaN : weights[stepRows[i]],
                    lasting.pullNed(i),
                    lasting.redundancy(i)));
        }
        return uses;
    }

    /** A code measures the position, its clock, and perhaps the ionosphere and its own multipath. */
    private void addCodes() {
        int iono = x.indexOf(States.IONOSPHERE);
        int[] plain = {States.POSITION, States.POSITION + 1, States.POSITION + 2, 0};
        int[] full = {States.POSITION, States.POSITION + 1, States.POSITION + 2, 0, iono, iono + 1, iono + 2};
        for (Code code : codes) {
            int[] columns = code.seesIonosphere() ? full : plain;
            columns[3] = x.indexOf(code.clockKey());
            code.derivatives(values);
            if (code.multipathStateM2() > 0) {
                columns = Arrays.copyOf(columns, columns.length + 1);
                columns[columns.length - 1] = x.indexOf(States.multipath(code.range()));
                values[columns.length - 1] = 1;
            }
            add(
                    code.range(),
                    columns,
                    code.range().codeM(),
                    code.error().totalM2(),
                    code.error().skew());
        }
    }

    /**
     * The share of a code's information that is new. Over many epochs, an error with correlation ρ from one to the next
     * averages out like white noise of (1 + ρ)/(1 − ρ) times its variance.
     */
    private double novelty(ErrorModel.CodeError error) {
        return error.totalM2() / (error.whiteM2() + error.correlatedM2() * (1 + kept) / (1 - kept));
    }

    /** With the phase steps if enough of them agree; otherwise their rows, which come last, are dropped. */
    private Selection weigh(Weigher weigher, int firstStepRow) {
        DMatrixRMaj covariance = x.covariance(space.zeroMatrix(prior.length));
        if (stepsCheckEachOther(row -> true)) {
            Selection withSteps = weigher.weigh(space.problem.pose(covariance));
            if (stepsCheckEachOther(row -> withSteps.weights()[row] > AGREEING_WEIGHT)) {
                return withSteps;
            }
        }
        rows.truncate(firstStepRow);
        Arrays.fill(stepRows, ABSENT);
        return weigher.weigh(space.problem.pose(covariance));
    }

    private boolean stepsCheckEachOther(IntPredicate counts) {
        int satellites = 0;
        Satellite last = null;
        for (int i = 0; i < codes.size() && satellites < LEAST_STEP_SATELLITES; i++) {
            Satellite satellite = codes.get(i).range().satellite();
            if (stepRows[i] != ABSENT && counts.test(stepRows[i]) && !satellite.equals(last)) {
                satellites++;
                last = satellite;
            }
        }
        return satellites == LEAST_STEP_SATELLITES;
    }

    /** A measurement of a vector along the line of sight, plus a clock term. */
    private int addLineOfSight(SignalResiduals range, int[] columns, double measured, double variance) {
        if (Double.isNaN(measured) || Double.isNaN(variance)) {
            return ABSENT;
        }
        Code.alongSight(range, values);
        return add(range, columns, measured, variance, 1);
    }

    private int add(SignalResiduals range, int[] columns, double measured, double variance, double skew) {
        double residual = measured;
        for (int k = 0; k < columns.length; k++) {
            residual -= values[k] * prior[columns[k]];
        }
        int row = rows.add(columns, values, residual, variance, skew);
        if (range.observation().cn0DbHz() < WEAK_DB_HZ) {
            rows.markWeak(row, true);
        }
        return row;
    }
}
