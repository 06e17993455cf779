package io.fleetfix.positioning.estimation.carrier.integer;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.hipparchus.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.orekit.estimation.measurements.gnss.IntegerLeastSquareSolution;
import org.orekit.estimation.measurements.gnss.LambdaMethod;

class IntegerLeastSquaresTest {
    private static final IntegerLeastSquares.Budget AMPLE = new IntegerLeastSquares.Budget(1_000_000, 1e6, 1e6);

    @ParameterizedTest
    @ValueSource(ints = {2, 5, 9, 16, 24})
    void theBestTwoAreOrekits(int size) {
        Random random = new Random(size);
        for (int trial = 0; trial < 20; trial++) {
            Draw epoch = Draw.of(random, size, 0.04, 1);
            IntegerLeastSquares.Candidate ours = IntegerLeastSquares.solve(epoch.problem(), AMPLE);
            IntegerLeastSquareSolution[] theirs = new LambdaMethod()
                    .solveILS(
                            2,
                            epoch.floats,
                            IntStream.range(0, size).toArray(),
                            MatrixUtils.createRealMatrix(epoch.covariance));
            assertThat(Arrays.stream(ours.cycles()).mapToLong(Math::round).toArray())
                    .isEqualTo(theirs[0].getSolution());
            assertThat(ours.cost()).isCloseTo(theirs[0].getSquaredDistance(), within(1e-5));
            assertThat(ours.secondCost()).isCloseTo(theirs[1].getSquaredDistance(), within(1e-5));
        }
    }

    /** Two independent ambiguities, each with two likely integers whose odds are exp(−Δ/2). Only the first moves the position far. */
    @Test
    void eachLikelyPositionIsWeighedByItsLikelihood() {
        Decorrelation problem = new Decorrelation(new double[] {7.45, -2.499}, new double[][] {{0.25, 0}, {0, 0.25}});
        Vector3[] effectsM = {new Vector3(0.2, 0, 0), new Vector3(0, 0.02, 0)};

        LikelyPositions likely =
                LikelyPositions.of(problem, IntegerLeastSquares.solve(problem, AMPLE), effectsM, 0.1, 3, 100);

        double second = 1 / (1 + StrictMath.exp(0.2));
        assertThat(likely.meanM().x()).isCloseTo(0.2 * second, within(1e-9));
        assertThat(likely.meanM().y()).isCloseTo(-0.01, within(1e-4));
        assertThat(likely.farShare()).isCloseTo(second, within(1e-9));
    }

    /** The first three ambiguities stand for the position. */
    @Test
    void theMeanIsNearerTheTruthThanTheFloatsOrTheBestIntegers() {
        Random random = new Random(3);
        Vector3[] effects = {
            Matrix3.IDENTITY.x(), Matrix3.IDENTITY.y(), Matrix3.IDENTITY.z(), Vector3.ZERO, Vector3.ZERO
        };
        double[] squares = new double[3];
        for (int trial = 0; trial < 500; trial++) {
            Draw epoch = Draw.of(random, 5, 0.1, 1);
            IntegerLeastSquares.Candidate best = IntegerLeastSquares.solve(epoch.problem(), AMPLE);
            Vector3 mean = LikelyPositions.of(epoch.problem(), best, effects, 1, 10, 100_000)
                    .meanM();
            for (int i = 0; i < 3; i++) {
                squares[0] += square(best.cycles()[i] + mean.component(i) - epoch.truth[i]);
                squares[1] += square(epoch.floats[i] - epoch.truth[i]);
                squares[2] += square(best.cycles()[i] - epoch.truth[i]);
            }
        }
        assertThat(squares[0]).isLessThan(squares[1]).isLessThan(squares[2]);
    }

    @Test
    void thereIsNoMeanWhereTheNodesRunOut() {
        Decorrelation vague = new Decorrelation(new double[] {0.5}, new double[][] {{1e4}});

        assertThat(LikelyPositions.of(
                        vague, IntegerLeastSquares.solve(vague, AMPLE), new Vector3[] {Vector3.ZERO}, 1, 10, 100))
                .isNull();
    }

    @Test
    void theBestTwoAreThoseOfEnumeration() {
        Random random = new Random(1);
        for (int trial = 0; trial < 10; trial++) {
            Draw epoch = Draw.of(random, 4, 0.1, 1);
            DMatrixRMaj information = new DMatrixRMaj(epoch.covariance);
            CommonOps_DDRM.invert(information);
            double[] costs = IntStream.range(0, 13 * 13 * 13 * 13)
                    .mapToDouble(code -> {
                        double[] off = new double[4];
                        for (int i = 0, left = code; i < 4; i++, left /= 13) {
                            off[i] = epoch.floats[i] - (rint(epoch.floats[i]) + left % 13 - 6);
                        }
                        return IntStream.range(0, 16)
                                .mapToDouble(k -> off[k / 4] * information.get(k) * off[k % 4])
                                .sum();
                    })
                    .sorted()
                    .limit(2)
                    .toArray();
            IntegerLeastSquares.Candidate best = IntegerLeastSquares.solve(epoch.problem(), AMPLE);
            assertThat(new double[] {best.cost(), best.secondCost()}).containsExactly(costs, within(1e-6));
        }
    }

    @Test
    void aSearchThatRunsOutOfWorkGivesNothing() {
        Draw epoch = Draw.of(new Random(2), 20, 0.2, 1);
        assertThat(IntegerLeastSquares.solve(epoch.problem(), AMPLE)).isNotNull();
        assertThat(IntegerLeastSquares.solve(epoch.problem(), new IntegerLeastSquares.Budget(40, 1e6, 1e6)))
                .isNull();
    }

    @Test
    void roundingFailsAsTheNormalTableSays() {
        assertThat(IntegerLeastSquares.roundingFailure(0.25 * 0.25)).isCloseTo(0.0455, within(1e-4));
    }

    /** The rate is promised for errors as the model says. With errors 1.5 times as large it may double, but not run away. */
    @ParameterizedTest
    @CsvSource({"1,1000,8", "1.5,100,16"})
    void theAcceptanceTestKeepsItsFailureRate(double errorScale, int leastAccepted, int mostWrong) {
        Random random = new Random(3);
        Acceptance acceptance = new Acceptance(1e-3, 1, Acceptance.SPOILT, 1);
        int accepted = 0;
        int wrong = 0;
        int wrongWithoutTest = 0;
        for (int trial = 0; trial < 8000; trial++) {
            Draw epoch = Draw.of(random, 10, 0.055, errorScale);
            IntegerLeastSquares.Candidate best = IntegerLeastSquares.solve(epoch.problem(), acceptance.budget(10));
            boolean isWrong = best != null && IntStream.range(0, 10).anyMatch(i -> best.cycles()[i] != epoch.truth[i]);
            boolean isAccepted = best != null && acceptance.accepts(best);
            accepted += isAccepted ? 1 : 0;
            wrong += isAccepted && isWrong ? 1 : 0;
            wrongWithoutTest += isWrong ? 1 : 0;
        }
        assertThat(wrongWithoutTest).isGreaterThan(40);
        assertThat(accepted).isGreaterThan(leastAccepted);
        assertThat(wrong).isLessThanOrEqualTo(mostWrong);
    }

    /** Floats as one epoch gives them: three directions known to a cycle or two, and each phase to a small part of one. */
    private record Draw(double[] truth, double[] floats, double[][] covariance) {
        Decorrelation problem() {
            return new Decorrelation(floats, covariance);
        }

        static Draw of(Random random, int size, double noiseCycles, double errorScale) {
            DMatrixRMaj root = new DMatrixRMaj(size, size + 3);
            for (int i = 0; i < size; i++) {
                root.set(i, i, noiseCycles);
                for (int axis = 0; axis < 3; axis++) {
                    root.set(i, size + axis, random.nextGaussian());
                }
            }
            DMatrixRMaj error = CommonOps_DDRM.mult(
                    root, RandomMatrices_DDRM.rectangleGaussian(size + 3, 1, 0, errorScale, random), null);
            double[] truth = random.ints(size, -10_000, 10_000).asDoubleStream().toArray();
            return new Draw(
                    truth,
                    IntStream.range(0, size)
                            .mapToDouble(i -> truth[i] + error.get(i))
                            .toArray(),
                    CommonOps_DDRM.multTransB(root, root, null).get2DData());
        }
    }
}
