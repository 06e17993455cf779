package io.fleetfix.positioning.gnss.regional;

import static io.fleetfix.positioning.testing.Collected.G05;
import static io.fleetfix.positioning.testing.Collected.clock;
import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.testing.ServiceLog;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class RegionalAtmosphereTest {
    private static final float[] NONE = {};

    /** A cell of half a degree, and a lone point east of it. */
    private static final AtmosphereGrid GRID = AtmosphereGrid.fromFile(List.of(
            GridArea.around(1, new float[] {35, 35, 35.5f, 35.5f}, new float[] {139, 139.5f, 139, 139.5f}),
            GridArea.around(2, new float[] {35}, new float[] {140})));

    private final ServiceLog log = new ServiceLog();

    private void send(int second, Correction... items) {
        log.correctionsSent("clas", gpsNs(second), List.of(items));
    }

    private static RegionalDelays delays(int area, int second, float... slantM) {
        RegionalDelays.ZenithField zenith = new RegionalDelays.ZenithField(
                new GridField(new float[] {2.3f}, NONE), new GridField(new float[] {0.2f}, NONE), 0.01);
        return new RegionalDelays(
                area,
                AtmosphereGrid.FROM_FILE,
                gpsNs(second),
                zenith,
                List.of(new RegionalDelays.SlantField(G05, new GridField(NONE, slantM), 0.02)));
    }

    private static SsrOrbit orbit(int second, int issueOfData) {
        return new SsrOrbit(G05, new SsrHeader(gpsNs(second), 30, 0), issueOfData, Vector3.ZERO, Vector3.ZERO);
    }

    private static NetworkCorrections bias(int second, double valueM) {
        List<PhaseBiases.PhaseBias> biases = List.of(new PhaseBiases.PhaseBias("1C", valueM, true, 0));
        PhaseBiases phases = PhaseBiases.streamed(G05, new SsrHeader(gpsNs(second), 30, 0), 0, biases);
        return new NetworkCorrections(2, gpsNs(second), List.of(), List.of(), List.of(), List.of(phases));
    }

    private @Nullable RegionalAtmosphere at(int second, double latDeg, double lonDeg, double heightM, int lastArea) {
        CorrectionView view = log.viewAt(gpsNs(second), GRID);
        return RegionalAtmosphere.at(
                view.sources().get(0),
                view.pooled(),
                Geodetic.ofDegrees(latDeg, lonDeg, heightM),
                gpsNs(second),
                lastArea);
    }

    private @Nullable RegionalAtmosphere at(int second, double latDeg, double lonDeg) {
        return at(second, latDeg, lonDeg, 0, RegionalAtmosphere.NO_AREA);
    }

    @Test
    void aCellIsBilinearAndAMissingPointSpoilsOnlyItsSurroundings() {
        send(0, delays(1, 0, 1, 2, 3, 4));
        send(30, delays(1, 30, 1, 1, 1, Float.NaN));
        assertThat(at(0, 35.1, 139.25).ionosphere(G05).delayM()).isCloseTo(1.9, within(1e-6));
        assertThat(at(30, 35.1, 139.1).ionosphere(G05).delayM()).isCloseTo(1, within(1e-6));
        assertThat(at(30, 35.45, 139.45).ionosphere(G05)).isNull();
    }

    @Test
    void delaysForAnotherGridAreNotUsed() {
        send(0, delays(1, 0, 1, 2, 3));
        assertThat(at(0, 35.1, 139.25).ionosphere(G05)).isNull();
    }

    @Test
    void coverageEndsWithDistanceAgeAndWithdrawal() {
        send(0, delays(2, 0, 1));
        send(200, delays(2, 200, 1));
        send(210, new SsrWithdrawal(null, gpsNs(210)));
        assertThat(at(100, 34.6, 140)).isNotNull();
        assertThat(at(100, 34.4, 140)).isNull();
        assertThat(at(150, 35, 140)).isNull();
        assertThat(at(209, 35, 140)).isNotNull();
        assertThat(at(210, 35, 140)).isNull();
    }

    @Test
    void aVehicleOnABorderKeepsItsArea() {
        send(0, delays(1, 0, 1, 1, 1, 1), delays(2, 0, 1));
        assertThat(at(0, 35, 139.755).area()).isEqualTo(2);
        assertThat(at(0, 35, 139.755, 0, 1).area()).isEqualTo(1);
        assertThat(at(0, 35, 139.8, 0, 1).area()).isEqualTo(2);
    }

    @Test
    void theTroposphereThinsWithHeight() {
        send(0, delays(2, 0, 1));
        RegionalAtmosphere.Zenith zenith = at(0, 35, 140, 1000, 2).troposphere();
        assertThat(zenith.hydrostaticM()).isCloseTo(2.3 * 0.888, within(0.01));
        assertThat(zenith.wetM()).isBetween(0.12, 0.15);
    }

    @Test
    void aNewSolutionIsTakenOnlyWithItsDelaysButItsClocksChangeAtOnce() {
        send(0, orbit(0, 1), clock(0, 1), bias(0, 0.1));
        send(15, delays(2, 15, 1));
        send(25, clock(25, 1.01));
        send(30, orbit(30, 2), clock(30, 3), bias(30, 0.2));
        send(35, clock(35, 3.02));
        send(45, delays(2, 45, 1));
        assertThat(seenAt(40)).containsExactly(new double[] {1, 1.03, 0.1}, within(1e-9));
        assertThat(seenAt(45)).containsExactly(new double[] {2, 3.02, 0.2}, within(1e-9));
    }

    @Test
    void withoutBiasesOfItsOwnAnAreaSeesABreakAtOnce() {
        send(0, delays(2, 0, 1), bias(0, 0.1).phaseBiases().get(0));
        send(5, PhaseBiases.streamed(G05, new SsrHeader(gpsNs(5), 30, 0), 0, List.of()));
        assertThat(at(6, 35, 140)
                        .corrections()
                        .latest(PhaseBiases.class, G05.index(), gpsNs(6))
                        .biases())
                .isEmpty();
    }

    private double[] seenAt(int second) {
        CorrectionSource source = at(second, 35, 140).corrections();
        return new double[] {
            source.latest(SsrOrbit.class, G05.index(), gpsNs(second)).issueOfData(),
            source.latest(SsrClock.class, G05.index(), gpsNs(second)).c0M(),
            source.latest(PhaseBiases.class, G05.index(), gpsNs(second))
                    .of("1C")
                    .valueM()
        };
    }
}
