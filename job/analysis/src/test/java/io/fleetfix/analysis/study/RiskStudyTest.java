package io.fleetfix.analysis.study;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RiskStudyTest {
    /** The bound on one axis is loose by a known factor, so a level that was far too large would show as well. */
    @Test
    void errorsFromTheStatedModelExceedTheLevelsNoMoreOftenThanStated() {
        assertThat(RiskStudy.run(1, 1).rows())
                .filteredOn(row -> row.get("error_scale").equals("1.0"))
                .hasSize(6)
                .allSatisfy(row -> {
                    double risk = Double.parseDouble(row.get("stated_risk"));
                    assertThat(Double.parseDouble(row.get("over_hpl_share")))
                            .isBetween(risk > 5e-5 ? risk / 20 : 0, risk);
                    assertThat(Double.parseDouble(row.get("over_vpl_share"))).isLessThanOrEqualTo(risk);
                });
    }
}
