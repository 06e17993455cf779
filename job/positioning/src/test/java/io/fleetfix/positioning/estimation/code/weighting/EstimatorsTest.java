package io.fleetfix.positioning.estimation.code.weighting;

import static java.lang.Math.min;
import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.positioning.estimation.code.lp.BinaryCovering;
import io.fleetfix.positioning.estimation.code.lp.Covering;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.RandomMatrices_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EstimatorsTest {
    private static final Specification SAE = Specification.SAE_J2945;
    private static final RapsOptions PUBLISHED = RapsOptions.published(SAE);

    @Test
    void theBinaryAndTheGlobalSearchFindWhatEnumerationFinds() {
        Random random = new Random(8);
        int improved = 0;
        for (int trial = 0; trial < 150; trial++) {
            Problem problem = small(random);
            int count = problem.rows().count();
            Covering first =
                    PUBLISHED.program(problem.constraint(SAE), new double[count], problem.costs(new double[8]));
            Covering slack = PUBLISHED.program(problem.constraint(SAE), new double[count], new double[count]);
            double leastFirst = Double.POSITIVE_INFINITY;
            double least = Double.POSITIVE_INFINITY;
            for (int bits = 0; bits < 1 << count; bits++) {
                int taken = bits;
                double[] weights = IntStream.range(0, count)
                        .mapToDouble(i -> taken >> i & 1)
                        .toArray();
                leastFirst = min(leastFirst, first.at(weights).cost());
                least = min(
                        least,
                        problem.risk(weights, problem.solve(weights))
                                + slack.at(weights).cost());
            }
            assertThat(BinaryCovering.solve(first, null).cost()).isCloseTo(leastFirst, within(1e-6));
            Selection global = new GlobalRaps(PUBLISHED, 100_000).weigh(problem);
            assertThat(cost(global)).isCloseTo(least, within(1e-6));
            assertThat(global.gap()).isZero();
            Selection cut = new GlobalRaps(PUBLISHED, 3).weigh(problem);
            assertThat(least).isBetween(cost(cut) - cut.gap() - 1e-6, cost(cut) + 1e-6);
            improved += cost(new DiagRaps(PUBLISHED, true).weigh(problem)) > least + 1e-3 ? 1 : 0;
        }
        assertThat(improved).isGreaterThan(5);
    }

    @Test
    void theGlobalOptimumIsProvenOnTheSmallCasesAndNeverAboveHighssLocalOne() throws IOException {
        for (JsonNode given : cases()) {
            Selection global = new GlobalRaps(PUBLISHED, given.get("rows").size() <= 25 ? 100_000 : 2000)
                    .weigh(DiagRapsTest.problem(given));
            double local = given.at("/binary/risk").asDouble()
                    + given.at("/binary/penalty").asDouble();
            assertThat(cost(global)).isLessThan(1.004 * local + 0.004);
            assertThat(given.get("rows").size() > 25 || global.gap() == 0).isTrue();
        }
    }

    /** The check is the constraint as the paper writes it, on the information matrix, not as the solver handles it. */
    @Test
    void fullRapsMeetsItsMatrixConstraintWithLessRiskThanTakingEverything() throws IOException {
        Specification loose = new Specification(4, 10);
        int feasible = 0;
        for (JsonNode given : cases()) {
            Problem problem = DiagRapsTest.problem(given);
            Selection selection = new FullRaps(RapsOptions.published(loose)).weigh(problem);
            assertThat(selection.shortfall() == 0)
                    .isEqualTo(leastEigenvalue(given, problem, problem.allWeights(), loose) >= 0);
            if (selection.shortfall() == 0) {
                feasible++;
                assertThat(leastEigenvalue(given, problem, selection.weights(), loose))
                        .isGreaterThan(-1e-9);
            }
            assertThat(selection.risk())
                    .isLessThan(Weigher.all(loose).weigh(problem).risk());
            assertThat(Arrays.stream(selection.weights())).allMatch(weight -> weight >= 0 && weight <= 1);
        }
        assertThat(feasible).isGreaterThan(30);
    }

    @Test
    void raimAndMmFindFaultsThatPullLeastSquaresAway() {
        Random random = new Random(3);
        double[] errorsM = new double[3];
        for (int trial = 0; trial < 100; trial++) {
            Rows rows = new Rows();
            for (int i = 0; i < 16; i++) {
                rows.add(new int[] {0, 1, 2, 6}, sight(random), random.nextGaussian() + (i < 3 ? 30 : 0), 1, 1);
            }
            DMatrixRMaj wide = CommonOps_DDRM.identity(7);
            CommonOps_DDRM.scale(1e5, wide);
            List<Weigher> weighers = List.of(Weigher.all(SAE), new Raim(SAE), new MmEstimator(SAE));
            for (int k = 0; k < 3; k++) {
                double[] change =
                        weighers.get(k).weigh(new Problem(rows).pose(wide)).change();
                errorsM[k] += min(5, hypot(change[0], change[1])) / 100;
            }
        }
        assertThat(errorsM[0]).isGreaterThan(4);
        assertThat(List.of(errorsM[1], errorsM[2])).allMatch(errorM -> errorM < 1.3);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 5, 12, 40})
    void theChiSquareLimitIsWithinThreePerCentOfTheDistributions(int freedom) {
        assertThat(Raim.chiSquareLimit(freedom)
                        / new ChiSquaredDistribution(freedom).inverseCumulativeProbability(0.999))
                .isCloseTo(1, within(0.03));
    }

    private static double leastEigenvalue(
            JsonNode given, Problem problem, double[] weights, Specification specification) throws IOException {
        DMatrixRMaj information =
                new DMatrixRMaj(new ObjectMapper().treeToValue(given.get("prior_information"), double[][].class));
        problem.rows().addInformation(weights, information, new double[13]);
        IntStream.range(0, 6).forEach(j -> information.add(j, j, -specification.information(j)));
        var eigen = DecompositionFactory_DDRM.eig(13, false, true);
        eigen.decompose(information);
        return IntStream.range(0, 13)
                .mapToDouble(k -> eigen.getEigenvalue(k).real)
                .min()
                .orElseThrow();
    }

    private static List<JsonNode> cases() throws IOException {
        return new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(Shared.text("diagraps-cases/cases.jsonl.gz"))
                .readAll();
    }

    private static double cost(Selection selection) {
        return selection.risk() + selection.penalty();
    }

    private static Problem small(Random random) {
        Rows rows = new Rows();
        double variance = 0.1 + random.nextDouble();
        for (int i = 0; i < 10; i++) {
            rows.add(
                    i < 6 ? new int[] {0, 1, 2, 6} : new int[] {3, 4, 5, 7},
                    sight(random),
                    (i % 3 == 0 ? 6 : 1.5) * random.nextGaussian(),
                    variance,
                    1);
        }
        DMatrixRMaj prior = RandomMatrices_DDRM.symmetricPosDef(8, random);
        CommonOps_DDRM.scale(0.2 + 3 * random.nextDouble(), prior);
        return new Problem(rows).pose(prior);
    }

    private static double[] sight(Random random) {
        Vector3 unit = new Vector3(random.nextGaussian(), random.nextGaussian(), 0.2 + random.nextDouble()).unit();
        return new double[] {unit.x(), unit.y(), unit.z(), 1};
    }
}
