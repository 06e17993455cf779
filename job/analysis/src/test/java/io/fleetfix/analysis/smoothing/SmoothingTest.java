package io.fleetfix.analysis.smoothing;

import static java.lang.Math.abs;
import static java.lang.StrictMath.hypot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.pipeline.smoothing.SmoothingRun;
import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.code.model.MotionBlock;
import io.fleetfix.positioning.estimation.kalman.FilterTrace;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Median;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SmoothingTest {
    @TempDir
    Path folder;

    private record Tracks(Outcome live, Outcome smoothed) {}

    /** One short drive's error is mostly one bias, which either track may happen to cancel, so several are summed. */
    @ParameterizedTest
    @CsvSource({"base,off", "base,auto", "ssr,off", "ssr,auto"})
    void theSmoothedTrackIsBetterAndBoundedAndTheLiveOneIsUnchanged(String corrections, String carrier)
            throws IOException {
        Settings settings = Settings.DEFAULT.with("carrier", carrier);
        List<Outcome.Miss> live = new ArrayList<>();
        List<Outcome.Miss> smoothed = new ArrayList<>();
        for (int seed = 1; seed <= 6; seed++) {
            Simulation simulation = new Simulation(1, 70, 1, seed);
            Faults drive =
                    Faults.of(corrections.equals("base") ? simulation.withBase().withoutSsr() : simulation);
            Tracks tracks = smooth(drive.inputs, settings);
            assertThat(tracks.live.solutions).isEqualTo(Outcome.of(drive.inputs, settings).solutions);
            live.addAll(tracks.live.misses(drive.truth));
            smoothed.addAll(tracks.smoothed.misses(drive.truth));
        }
        assertThat(smoothed).hasSize(6 * 70).allMatch(Faults::isBounded);
        assertThat(meanM(smoothed)).isLessThanOrEqualTo(meanM(live) + 1e-6);
    }

    @Test
    void aLaterFixIsCarriedBackToEpochsThatHadNoBaseYet() throws IOException {
        Faults drive = Faults.of(new Simulation(1, 70, 1, 2).withBase().withoutSsr());
        long baseFromMs = GpsTime.toUnixMs(Simulation.START_GPS_NS) + 10_000;
        Tracks tracks = smooth(
                drive.inputs.stream()
                        .filter(input -> !input.key().equals(Simulation.BASE) || input.receivedAtMs() > baseFromMs)
                        .toList(),
                Settings.DEFAULT);
        assertThat(tracks.live.solutions.get(5).carrier()).isNotEqualTo(Carrier.FIXED);
        assertThat(tracks.smoothed.misses(drive.truth))
                .allMatch(miss -> miss.horizontalM() < 0.15 && Faults.isBounded(miss));
    }

    /** The base's frame is 1.5 m from the provider's, so its fixes are no guide to the epochs on either side of them. */
    @Test
    void aFixInAnotherFrameIsNotCarriedIntoPpp() throws IOException {
        Faults drive = Faults.of(new Simulation(1, 100, 1, 7).withBase());
        Tracks tracks = smooth(
                Changes.withBaseMoved(drive.inputs, 1.5, 0),
                Settings.DEFAULT.with("corrections.base_range_km", "2.65"));
        assertThat(tracks.live.solutions).anyMatch(one -> one.carrier() == Carrier.FIXED);
        assertThat(tracks.smoothed.misses(drive.truth))
                .filteredOn(miss -> miss.solution().mode() == Mode.PPP)
                .hasSizeGreaterThan(20)
                .allMatch(Faults::isBounded);
    }

    @Test
    void anOutageIsBridgedFromBothEnds() throws IOException {
        Faults drive = Faults.of(
                new Simulation(1, 200, 1, 1).withImus(number -> true).withBase().withoutSsr());
        double fromTow = drive.truth.firstKey() + 119.5;
        Tracks tracks = smooth(outage(drive.inputs, fromTow), Faults.CODE_ONLY);
        assertThat(largestM(tracks.smoothed, drive.truth, fromTow))
                .isLessThan(largestM(tracks.live, drive.truth, fromTow) / 2);
        assertThat(tracks.smoothed.solutions.get(149).hplM())
                .isLessThan(tracks.live.solutions.get(149).hplM() / 2);
        assertThat(tracks.smoothed.misses(drive.truth)).hasSize(200).allMatch(Faults::isBounded);
    }

    @Test
    void spoofedEpochsKeepTheirWideLevelsAndDoNotMoveTheOthers() throws IOException {
        Faults drive = Faults.of(new Simulation(1, 80, 1, 2).withBase().withoutSsr());
        Tracks tracks =
                smooth(drive.steppingEast(25, drive.truth.firstKey() + 39.5, Double.MAX_VALUE), Settings.DEFAULT);
        List<Outcome.Miss> misses = tracks.smoothed.misses(drive.truth);
        assertThat(misses).allMatch(Faults::isBounded);
        assertThat(misses.subList(0, 40)).allMatch(miss -> miss.horizontalM() < 1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "estimator = diagraps",
                "estimator = ls",
                "profile = paper",
                "double_differences = true",
                "multipath_states = true"
            })
    void aFleetWithGapsKeepsEachRowInItsPlace(String setting) throws IOException {
        Simulation simulation = new Simulation(2, 70, 1, 1).withDecodedEpochs();
        List<Input> inputs = new ArrayList<>();
        simulation.inputs().forEachRemaining(inputs::add);
        Tracks tracks =
                smooth(outage(inputs, GpsTime.secondsOfWeek(Simulation.START_GPS_NS) + 19.5), Settings.parse(setting));
        Function<Solution, String> row = one -> one.vehicle() + one.gpsNs() + one.mode();
        assertThat(tracks.smoothed.solutions)
                .anyMatch(one -> !one.hasPosition())
                .map(row)
                .isEqualTo(tracks.live.solutions.stream().map(row).toList());
        assertThat(tracks.smoothed.solutions)
                .filteredOn(Solution::hasPosition)
                .allMatch(one -> Outcome.position(one)
                                .minus(simulation.truthEcefM(one.vehicle(), one.gpsNs()))
                                .norm()
                        < hypot(one.hplM(), one.vplM()));
        assertThat(folder).isEmptyDirectory();
    }

    /** The prior is the last epoch's posterior through the transition, with process noise added. */
    @Test
    void aTraceHoldsThePredictionThatWasMade() throws IOException {
        List<FilterTrace> traces = new ArrayList<>();
        try (SmoothingRun run = new SmoothingRun(Faults.CODE_ONLY, folder)) {
            Faults.of(new Simulation(1, 10, 1, 1)).inputs.forEach(run.live(new Outcome() {
                @Override
                public void step(Positioner.Step step) {
                    traces.add(step.trace().code());
                }
            })::accept);
        }
        FilterTrace trace = traces.get(8);
        int north = MotionBlock.VELOCITY;
        assertThat(trace.last().mean(north)).isEqualTo(traces.get(7).posterior().mean(north));
        double mean = 0;
        double variance = 0;
        for (int i = 0; i < trace.last().size(); i++) {
            mean += trace.transition().get(north, i) * trace.last().mean(i);
            for (int j = 0; j < trace.last().size(); j++) {
                variance += trace.transition().get(north, i)
                        * trace.last().covariance(i, j)
                        * trace.transition().get(north, j);
            }
        }
        assertThat(trace.prior().mean(north)).isCloseTo(mean, within(1e-9));
        assertThat(trace.prior().variance(north))
                .isCloseTo(variance + Tuning.DEFAULT.dynamics().horizontalJerkM2PerS5() / 3, within(1e-4));
        assertThat(trace.posterior().variance(north)).isLessThan(trace.prior().variance(north) / 10);
    }

    /** Outages start every 10 s of the drive, from when the IMU has aligned. Each run has one every 70 s. */
    @Test
    void onARealDriveSmoothingShrinksTheErrorOfOutages() throws IOException {
        List<Input> inputs =
                Drive.TOKYO.inputs("--imu", Drive.TOKYO.file("imu.csv.gz").toString());
        NavigableMap<Double, Vector3> truth = Drive.TOKYO.truth();
        List<double[]> largestM = new ArrayList<>();
        for (int shiftS = 0; shiftS < 70; shiftS += 10) {
            double[] startsTow = DoubleStream.iterate(
                            truth.firstKey() + 150.1 + shiftS, tow -> tow + 35 < truth.lastKey(), tow -> tow + 70)
                    .toArray();
            List<Input> cut = inputs;
            for (double fromTow : startsTow) {
                cut = outage(cut, fromTow);
            }
            Tracks tracks = smooth(cut, Settings.DEFAULT);
            assertThat(tracks.smoothed.misses(truth)).allMatch(Faults::isBounded);
            for (double fromTow : startsTow) {
                largestM.add(
                        new double[] {largestM(tracks.live, truth, fromTow), largestM(tracks.smoothed, truth, fromTow)
                        });
            }
        }
        double liveM =
                Median.ofKnown(largestM.stream().mapToDouble(pair -> pair[0]).toArray());
        double smoothedM =
                Median.ofKnown(largestM.stream().mapToDouble(pair -> pair[1]).toArray());
        System.out.printf(Locale.ROOT, "Median largest error: %.2f m live, %.2f m smoothed%n", liveM, smoothedM);
        assertThat(smoothedM).isLessThan(0.6 * liveM);
    }

    private Tracks smooth(List<Input> inputs, Settings settings) throws IOException {
        Tracks tracks = new Tracks(new Outcome(), new Outcome());
        try (SmoothingRun run = new SmoothingRun(settings, folder)) {
            LocalRun live = run.live(tracks.live);
            inputs.forEach(live::accept);
            live.finish();
            run.smooth(tracks.smoothed::solution, share -> {});
        }
        return tracks;
    }

    /** Thirty seconds without signals. */
    private static List<Input> outage(List<Input> inputs, double fromTow) {
        return Outcome.changingEpochs(
                inputs,
                epoch -> abs(GpsTime.secondsOfWeek(epoch.gpsNs()) - fromTow - 15) < 15
                        ? new Epoch(epoch.gpsNs(), List.of())
                        : epoch);
    }

    /** NaN if the outage has no reference. */
    private static double largestM(Outcome outcome, NavigableMap<Double, Vector3> truth, double fromTow) {
        return outcome.misses(truth.subMap(fromTow, true, fromTow + 30, false)).stream()
                .mapToDouble(Outcome.Miss::horizontalM)
                .max()
                .orElse(Double.NaN);
    }

    private static double meanM(List<Outcome.Miss> misses) {
        return misses.stream().mapToDouble(Outcome.Miss::horizontalM).average().orElseThrow();
    }
}
