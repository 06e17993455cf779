package io.fleetfix.positioning.estimation.code.weighting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.positioning.estimation.code.lp.BinaryCovering;
import io.fleetfix.positioning.estimation.code.lp.Covering;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.testing.Shared;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiagRapsTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final RapsOptions PUBLISHED = RapsOptions.published(Specification.SAE_J2945);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void agreesWithTheCasesSolvedByHighs(boolean binary) throws IOException {
        List<String> cases =
                Shared.text("diagraps-cases/cases.jsonl.gz").lines().toList();
        assertThat(cases).hasSize(60);
        DiagRaps raps = new DiagRaps(PUBLISHED, binary);
        for (String line : cases) {
            JsonNode given = JSON.readTree(line);
            JsonNode expected = given.get(binary ? "binary" : "non_binary");
            Problem problem = problem(given);
            Constraint constraint = problem.constraint(Specification.SAE_J2945);
            Covering first =
                    PUBLISHED.program(constraint, new double[problem.rows().count()], problem.costs(new double[13]));
            double firstCost = (binary ? BinaryCovering.solve(first, null) : first.solve()).cost();
            Selection selection = raps.weigh(problem);

            // The cases round the specification to four figures.
            assertClose(firstCost, expected.get("first_selection_cost").asDouble());
            assertClose(selection.risk(), expected.get("risk").asDouble());
            assertClose(selection.penalty(), expected.get("penalty").asDouble());
            assertThat(selection.shortfall() == 0)
                    .isEqualTo(given.get("feasible").asBoolean());
            assertThat(selection.change())
                    .containsExactly(JSON.treeToValue(expected.get("state_change"), double[].class), within(0.02));
        }
    }

    /** The prior and three reflections agree with each other, 12 m from the truth that nine clean ranges show. */
    @Test
    void theRobustStartEscapesAWrongPriorThatThePublishedOneLocksOnTo() {
        Rows rows = new Rows();
        for (int i = 0; i < 12; i++) {
            rows.add(new int[] {0}, new double[] {1}, i < 3 ? 0 : 12, 1, 1);
        }
        DMatrixRMaj prior = CommonOps_DDRM.diag(25, 0.01, 0.01, 0.01, 0.01, 0.01);
        assertThat(new DiagRaps(PUBLISHED, false)
                        .weigh(new Problem(rows).pose(prior))
                        .change()[0])
                .isCloseTo(0, within(0.01));
        assertThat(new DiagRaps(RapsOptions.robust(Specification.SAE_J2945), false)
                        .weigh(new Problem(rows).pose(prior))
                        .change()[0])
                .isCloseTo(12, within(0.1));
    }

    @Test
    void theThresholdDropsOnlyWhatLiesBeyondIt() {
        Rows rows = new Rows();
        Stream.of(2.8, -2.9).forEach(r -> rows.add(new int[] {0}, new double[] {1}, r, 1, 1));
        Problem problem = new Problem(rows).pose(CommonOps_DDRM.identity(6));
        assertThat(Weigher.threshold(Specification.SAE_J2945, 2).weigh(problem).weights())
                .containsExactly(1, 0);
        assertThat(Weigher.all(Specification.SAE_J2945).weigh(problem).change()[0])
                .isCloseTo(-0.1 / 3, within(1e-12));
    }

    private static void assertClose(double actual, double expected) {
        assertThat(actual).isCloseTo(expected, within(0.002 + 0.004 * expected));
    }

    static Problem problem(JsonNode given) throws IOException {
        DMatrixRMaj covariance = new DMatrixRMaj(JSON.treeToValue(given.get("prior_information"), double[][].class));
        CommonOps_DDRM.invert(covariance);
        Rows rows = new Rows();
        for (int i = 0; i < given.get("rows").size(); i++) {
            double[] values = JSON.treeToValue(given.get("rows").get(i), double[].class);
            rows.add(
                    IntStream.range(0, 13).toArray(),
                    values,
                    given.get("residuals").get(i).asDouble(),
                    given.get("variances").get(i).asDouble(),
                    1);
        }
        return new Problem(rows).pose(covariance);
    }
}
