package io.fleetfix.positioning.estimation.ppp;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.carrier.CarrierSolution;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.kalman.Gaussian;
import io.fleetfix.positioning.estimation.kalman.StateLayout;
import io.fleetfix.positioning.estimation.kalman.StoredGaussian;
import io.fleetfix.positioning.estimation.sky.CodeDelays;
import io.fleetfix.positioning.estimation.sky.PreciseRange;
import io.fleetfix.positioning.estimation.sky.PreciseRanges;
import io.fleetfix.positioning.estimation.sky.SsrProvider;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SunAndMoon;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.testing.OneSatellite;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PppRowsTest {
    private static final long GPS_NS = OneSatellite.GPS_NS;

    private final OneSatellite sky = new OneSatellite("G04");

    /** Moving the linearisation point changes a residual by the opposite of its derivative. */
    @ParameterizedTest
    @CsvSource({"0,true", "1,true", "0,false", "1,false"})
    void thePositionsDerivativesAgreeWithFiniteDifferences(int side, boolean phase) {
        Row row = row(Vector3.ZERO, side, phase);
        for (int axis = 0; axis < 3; axis++) {
            Vector3 stepM = Matrix3.IDENTITY.row(axis);
            double numeric = (row(stepM.times(-1), side, phase).measuredM()
                            - row(stepM, side, phase).measuredM())
                    / 2;
            assertThat(row.columns()[axis]).isEqualTo(PlaceBlock.POSITION + axis);
            assertThat(row.values()[axis]).isCloseTo(numeric, within(6e-5));
        }
    }

    @Test
    void theIonosphereDelaysCodesAndAdvancesPhasesByTheInverseSquareOfTheFrequency() {
        Link link = link(Vector3.ZERO);
        Gaussian x = states(link);
        x.set(x.indexOf(SlantDelayBlock.key(link)), 1);
        double ratio = 154.0 * 154 / (120 * 120);
        assertThat(link.measured(1).codeM() - Row.code(x, link, 1).residualM(x)).isCloseTo(ratio, within(1e-6));
        assertThat(link.measured(1).phaseM() - Row.phase(x, link, 1).residualM(x))
                .isCloseTo(-ratio, within(1e-6));
    }

    /** PPP's own position is good to 0.2 m here. */
    @ParameterizedTest
    @CsvSource({"0.3,0.29", "1.5,0"})
    void anRtkPositionIsTakenOverUnlessItIsInAnotherFrame(double northM, double expectedM) {
        CarrierSolution rtk = new CarrierSolution(
                Carrier.FIXED,
                sky.frame.positionEcefM(new Vector3(northM, 0, 0)),
                Matrix3.ZERO.plus(Matrix3.IDENTITY, 1e-4),
                new ProtectionLevels(0.1, 0.1),
                Map.of());
        StateLayout layout = new StateLayout(StoredGaussian.NONE, 0);
        layout.need(PlaceBlock.POSITION, 3);
        new Handover.Block().declare(layout);
        Gaussian x = layout.restore();
        for (int axis = 0; axis < 3; axis++) {
            x.addVariance(PlaceBlock.POSITION + axis, 0.2 * 0.2);
        }
        Handover.tie(x, sky.frame, rtk);
        Handover.Anchored anchored = Handover.anchored(x);
        assertThat(anchored.belief() * anchored.states().mean(PlaceBlock.POSITION))
                .isCloseTo(expectedM, within(0.01));
        assertThat(x.vector(PlaceBlock.POSITION)).isEqualTo(Vector3.ZERO);
    }

    private Row row(Vector3 offsetNedM, int side, boolean phase) {
        Link link = link(offsetNedM);
        return phase ? Row.phase(states(link), link, side) : Row.code(states(link), link, side);
    }

    private Link link(Vector3 offsetNedM) {
        SsrHeader header = new SsrHeader(GPS_NS - NS_PER_S, 5, 0);
        sky.send(
                "a-stream",
                new SsrOrbit(sky.satellite, header, 1, new Vector3(1, 2, 3), Vector3.ZERO),
                new SsrClock(sky.satellite, header, 1, 0, 0));
        CorrectionView view = sky.view();
        SsrProvider provider = new SsrProvider(
                view.sources().get(0),
                new NavigationData(view.pooled(), List.of(), null),
                new OrbitCache(),
                new CodeDelays(view.sources(), GPS_NS),
                GPS_NS);
        PreciseRange range = new PreciseRanges(
                        provider,
                        LocalFrame.at(sky.frame.positionEcefM(offsetNedM)),
                        Helmert.NONE,
                        SunAndMoon.at(GPS_NS),
                        GPS_NS)
                .of(sky.sight, List.of(sky.signal("1C"), sky.signal("2W")), 0);
        return new Link(sky.satellite, null, range, 0);
    }

    private static Gaussian states(Link link) {
        StateLayout layout = new StateLayout(StoredGaussian.NONE, 0);
        layout.need(PlaceBlock.POSITION, 4);
        layout.need(SlantDelayBlock.key(link), 1);
        List<Link> links = List.of(link);
        List.of(new CodeBiasBlock(links), new AmbiguityBlock(links), new ReceiverClockBlock(links))
                .forEach(block -> block.declare(layout));
        return layout.restore();
    }
}
