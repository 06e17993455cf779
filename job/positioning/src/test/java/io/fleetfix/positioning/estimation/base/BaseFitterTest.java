package io.fleetfix.positioning.estimation.base;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static io.fleetfix.positioning.testing.Collected.ms;
import static io.fleetfix.positioning.testing.MadeSky.HERE_ECEF_M;
import static java.lang.Math.sqrt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.NavigationData;
import io.fleetfix.positioning.gnss.orbit.ClockPolynomial;
import io.fleetfix.positioning.gnss.orbit.KeplerElements;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.testing.Collected;
import io.fleetfix.positioning.testing.MadeSky;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class BaseFitterTest {
    private static final Satellite ONE =
            MadeSky.observe(HERE_ECEF_M, 0).observations().get(0).satellite();

    private final CorrectionStore store = new CorrectionStore(Settings.DEFAULT);

    BaseFitterTest() {
        store.add(new Block(0, "nav", ms(-10), List.copyOf(MadeSky.EPHEMERIDES)));
    }

    @Test
    void aDriftingErrorGivesItsOffsetAndItsRate() {
        BaseCorrections.Line line = excess(600, second -> 3 + 0.005 * second);
        assertThat(line.offsetM()).isCloseTo(6, within(0.8));
        // The rate is held towards zero until the window is long.
        assertThat(line.rateMPerS()).isBetween(0.001, 0.005);
    }

    @Test
    void noiseIsAveragedAndTheSigmaSaysSo() {
        Random random = new Random(3);
        BaseCorrections.Line settled = excess(600, second -> 0.3 * random.nextGaussian());
        assertThat(settled.offsetM()).isCloseTo(0, within(0.1));
        assertThat(settled.sigmaM()).isLessThan(0.6 * excess(0, second -> 0).sigmaM());
    }

    @Test
    void twoOutliersAreIgnoredAndAThirdIsAStep() {
        assertThat(excess(105, second -> second >= 100 ? 20 : 0).offsetM()).isCloseTo(0, within(0.01));
        assertThat(excess(110, second -> second >= 100 ? 20 : 0).offsetM()).isCloseTo(20, within(0.1));
    }

    @Test
    void aStepOfTheBasesClockMovesNoLine() {
        BaseCorrections stepped = fit(
                100,
                (second, epoch) -> new Epoch(
                        epoch.gpsNs() + (second < 50 ? 0 : NS_PER_MS),
                        epoch.observations().stream()
                                .map(one -> MadeSky.plus(one, second < 50 ? 0 : SPEED_OF_LIGHT_M_PER_S / 1000, 0, 0))
                                .toList()));
        BaseCorrections steady = fit(100, (second, epoch) -> epoch);
        assertThat(stepped.lines()).hasSameSizeAs(steady.lines()).hasSizeGreaterThan(25);
        stepped.lines().forEach(line -> assertThat(line.offsetM())
                .isCloseTo(
                        steady.line(line.satellite(), Signals.band(line.signal()))
                                .offsetM(),
                        within(0.001)));
    }

    @Test
    void aNewEphemerisShiftsTheHistoryByWhatItChanges() {
        BaseCorrections.Line before = fit(100, (second, epoch) -> epoch).line(ONE, 1);
        KeplerEphemeris old = MadeSky.ephemeris(ONE, Collected.START_GPS_NS, true);
        KeplerElements k = old.elements();
        double motionRadPerS = sqrt(3.986005e14) / Math.pow(k.sqrtA(), 3);
        long laterGpsNs = Collected.gpsNs(96);
        // The same orbit, stated 96 s later, with a clock that is 1 m ahead.
        KeplerEphemeris renewed = new KeplerEphemeris(
                ONE,
                laterGpsNs,
                2,
                true,
                false,
                new KeplerElements(
                        k.sqrtA(),
                        0,
                        k.m0Rad() + 96 * motionRadPerS,
                        0,
                        k.omega0Rad(),
                        0,
                        k.i0Rad(),
                        0,
                        0,
                        0,
                        0,
                        0,
                        0,
                        0,
                        0),
                new ClockPolynomial(laterGpsNs, 1e-6 * ONE.number() + 1 / SPEED_OF_LIGHT_M_PER_S, 0, 0),
                0,
                0);
        store.add(new Block(1, "nav", ms(80), List.of(renewed)));
        BaseCorrections.Line after = fit(100, (second, epoch) -> epoch).line(ONE, 1);
        assertThat(after.ephemerisGpsNs()).isEqualTo(laterGpsNs);
        assertThat(after.offsetM() - before.offsetM()).isCloseTo(1, within(0.002));
        assertThat(after.sigmaM()).isEqualTo(before.sigmaM(), within(1e-6));
    }

    /** One satellite's line with this error in its codes, less its line without. */
    private BaseCorrections.Line excess(int seconds, DoubleUnaryOperator errorM) {
        BaseCorrections.Line clean = fit(seconds, (second, epoch) -> epoch).line(ONE, 1);
        BaseCorrections.Line line = fit(
                        seconds,
                        (second, epoch) -> MadeSky.changed(
                                epoch, ONE, one -> MadeSky.plus(one, errorM.applyAsDouble(second), 0, 0)))
                .line(ONE, 1);
        return new BaseCorrections.Line(
                ONE, "1C", 0, line.offsetM() - clean.offsetM(), line.rateMPerS() - clean.rateMPerS(), line.sigmaM());
    }

    private BaseCorrections fit(int seconds, BiFunction<Integer, Epoch, Epoch> change) {
        BaseFitter fitter = new BaseFitter(new OrbitCache());
        BaseFitter.Fit fit = null;
        for (int second = 0; second <= seconds; second += 5) {
            fit = fitter.fit(
                    fit == null ? List.of() : fit.tracks(),
                    new BaseEpoch(HERE_ECEF_M, change.apply(second, MadeSky.observe(HERE_ECEF_M, second)), 0, ""),
                    new NavigationData(store.viewAt(ms(second)).pooled(), List.of(), null));
        }
        return fit.corrections();
    }
}
