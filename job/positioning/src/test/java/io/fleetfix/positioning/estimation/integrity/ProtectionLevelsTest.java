package io.fleetfix.positioning.estimation.integrity;

import static java.lang.Math.sqrt;
import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;

class ProtectionLevelsTest {
    private static final RiskBudget BUDGET = RiskBudget.of(1e-3);
    private static final double K = 4.4616;

    private static final Percentage BISECTED = withinPercentage(0.15);

    @Test
    void aStudentErrorExceedsTheFaultFreeLevelAsOftenAsTheRiskSays() {
        Random random = new Random(1);
        double levelM = RiskBudget.of(0.01).faultFree(Matrix3.IDENTITY).horizontalM();
        long over = IntStream.range(0, 100_000)
                .filter(draw -> {
                    double chiSquare = DoubleStream.generate(random::nextGaussian)
                            .limit(20)
                            .map(z -> z * z)
                            .sum();
                    return hypot(random.nextGaussian(), random.nextGaussian()) / sqrt(chiSquare / 20) > levelM;
                })
                .count();
        assertThat(over).isBetween(900L, 1100L);
    }

    /** The ellipse's major axis, of three metres, points 0.7 rad east of north. The vehicle drives across it. */
    @Test
    void eachLevelFollowsItsOwnAxisOfTheEllipse() {
        Matrix3 turn = Matrix3.rotation(new Vector3(0, 0, 0.7));
        Matrix3 ellipse = new Matrix3(new Vector3(9, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 4));
        Matrix3 covarianceM2 = turn.times(ellipse).times(turn.transposed());
        ProtectionLevels levels = RiskBudget.of(1e-3, turn.times(new Vector3(0, 9, 1)), Double.NaN, SharedError.NONE)
                .faultFree(covarianceM2);
        assertThat(levels.horizontalM()).isCloseTo(3 * K, BISECTED);
        assertThat(levels.verticalM()).isCloseTo(2 * K, BISECTED);
        assertThat(levels.alongTrack().sizeM()).isCloseTo(K, BISECTED);
        assertThat(levels.crossTrack().sizeM()).isCloseTo(3 * K, BISECTED);

        assertThat(RiskBudget.of(1e-3, Vector3.ZERO, 0.7, SharedError.NONE)
                        .faultFree(covarianceM2)
                        .crossTrack()
                        .sizeM())
                .isCloseTo(K, BISECTED);
        assertThat(RiskBudget.of(1e-3, Vector3.ZERO, Double.NaN, SharedError.NONE)
                        .faultFree(covarianceM2)
                        .alongTrack())
                .isEqualTo(levels.horizontal());
    }

    /** Wrong integers, 20 m off, count only where they are likelier than the risk. */
    @Test
    void theHypothesisWithMostOfTheRiskSetsTheLevel() {
        Hypothesis none = Hypothesis.faultFree(Matrix3.IDENTITY);
        List<Hypothesis> both = List.of(none, none.with(Hypothesis.Fault.INTEGERS, 1e-5, new Hypothesis.Margin(20, 0)));
        assertThat(BUDGET.levels(both).horizontal())
                .matches(level -> level.sizeM() < 1.01 * K && level.setBy() == Hypothesis.Fault.NONE);
        assertThat(RiskBudget.of(1e-7).levels(both).horizontal())
                .matches(level -> level.sizeM() > 22 && level.setBy() == Hypothesis.Fault.INTEGERS);
    }

    /** A base that is found 2 m north of its stated position, with a sigma of 4 m, under a vehicle that drives north. */
    @Test
    void aSharedErrorIsInEveryHypothesisAndKeepsItsDirection() {
        SharedError base = new SharedError(
                Hypothesis.Fault.PROVIDER, new Vector3(2, 0, 0), Hypothesis.Margin.NONE, Matrix3.ofDiagonal(16, 16, 0));
        ProtectionLevels levels =
                RiskBudget.of(1e-3, new Vector3(9, 0, 0), Double.NaN, base).faultFree(Matrix3.ofDiagonal(9, 9, 9));

        assertThat(levels.alongTrack().sizeM()).isCloseTo(2 + 5 * K, BISECTED);
        assertThat(levels.crossTrack().sizeM()).isCloseTo(5 * K, BISECTED);
        assertThat(levels.horizontal().setBy()).isEqualTo(Hypothesis.Fault.PROVIDER);
        assertThat(levels.vertical().setBy()).isEqualTo(Hypothesis.Fault.NONE);
    }

    /** Without a satellite the position moves by 0.1 × residual / 0.5. */
    @Test
    void theLargestSeparationsAreAddedUpToThreeSatellites() {
        assertThat(hypotheses(0.5, -2, 0, 1, 0.2, 2.5, 0, 0))
                .filteredOn(one -> one.fault() == Hypothesis.Fault.SATELLITES)
                .extracting(one -> Math.round(100 * one.marginM().horizontalM()), one -> Math.round(1e6 * one.prior()))
                .containsExactly(tuple(50L, 15777L), tuple(90L, 111L), tuple(110L, 0L));
    }

    /** Three of the nine ranges are reflections, so the levels expect more. */
    @Test
    void inAStreetTheSetsWithoutTheWorstSatelliteStandApartAndThePriorsAddUpToOne() {
        List<Hypothesis> all = hypotheses(10, 5, 4, 1, 0, 0, 0, 0, 0);

        assertThat(all.subList(1, 7))
                .extracting(one -> Math.round(10 * one.marginM().horizontalM()))
                .containsExactly(20L, 10L, 30L, 18L, 38L, 20L);
        assertThat(all.get(2).prior()).isCloseTo(8 * all.get(1).prior(), BISECTED);
        assertThat(all.stream().mapToDouble(Hypothesis::prior).sum()).isCloseTo(1, BISECTED);
    }

    @Test
    void onlyAMajorityOfDisagreeingRangesWidensTheLevels() {
        assertThat(BUDGET.levels(hypotheses(13, 13, 13, 0, 0, 0, 0, 0)).verticalM())
                .isLessThan(1.1 * K);
        assertThat(BUDGET.levels(hypotheses(13, 13, 13, -13, -13, 0, 0, 0)).verticalM())
                .isCloseTo(K + 3 * 10, BISECTED);
    }

    @Test
    void theLevelGrowsAsRedundancyFalls() {
        assertThat(IntStream.of(7, 6, 5, 4)
                        .mapToObj(count ->
                                BUDGET.levels(hypotheses(new double[count])).horizontalM())
                        .toList())
                .isSorted()
                .doesNotHaveDuplicates()
                .last()
                .matches(levelM -> levelM > 1.5 * K);
    }

    private static List<Hypothesis> hypotheses(double... residualsM) {
        List<RangeHypotheses.Range> ranges = IntStream.range(0, residualsM.length)
                .mapToObj(i -> new RangeHypotheses.Range(
                        Satellite.parse("G0" + (i + 1)), residualsM[i], 1, new Vector3(0.1, 0, 0), 0.5))
                .toList();
        return RangeHypotheses.of(ranges, Matrix3.IDENTITY, ranges.size(), 1, ColdStartMargin.NONE);
    }
}
