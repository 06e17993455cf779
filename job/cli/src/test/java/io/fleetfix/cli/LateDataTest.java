package io.fleetfix.cli;

import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A vehicle that goes offline, repeats itself and posts its log still gets each position once. */
class LateDataTest {
    private static final int SECONDS = 60;
    private static final String CAR = "car-1";
    private static final List<Input> DRIVE = JobRig.seconds(new Simulation(1, 0, 1, 3), -Simulation.LEAD_S, SECONDS);
    private static final List<Input> FRAMES =
            DRIVE.stream().filter(input -> input.key().equals(CAR)).toList();
    private static final byte[] LOG = JobRig.log(FRAMES);

    @ParameterizedTest
    @ValueSource(ints = {1, 10})
    void oldEpochsBetweenTheLiveOnesLeaveTheLivePositionsAsTheyWere(int afterEach) {
        List<Input> live = new ArrayList<>(FRAMES.subList(30, SECONDS));
        List<Input> mixed = new ArrayList<>();
        Iterator<Input> old = FRAMES.subList(0, 30).iterator();
        for (Input frame : live) {
            mixed.add(frame);
            for (int i = 0; i < afterEach && old.hasNext(); i++) {
                mixed.add(at(frame.receivedAtMs(), old.next().payload()));
            }
        }
        Outcome outcome = solve(mixed);

        assertEachOnce(outcome, solve(live));
        assertThat(outcome.solutions)
                .filteredOn(Solution::late)
                .hasSize(30)
                .allMatch(one -> one.mode() == Mode.PPP && one.hplM() < 10);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void aDriveThatIsShuffledCutAndRepeatedGivesEachEpochOnce(long seed) {
        Random random = new Random(seed);
        long endMs = FRAMES.get(SECONDS - 1).receivedAtMs();
        List<Input> live = FRAMES.stream()
                .filter(frame -> random.nextInt(3) > 0 || frame.receivedAtMs() == endMs)
                .toList();
        List<Input> sent = new ArrayList<>(live);
        for (int i = 0; i < 40; i++) {
            Input after = live.get(random.nextInt(live.size()));
            sent.add(at(
                    after.receivedAtMs() + 1,
                    FRAMES.get(random.nextInt(FRAMES.indexOf(after) + 1)).payload()));
        }
        // Two logs at once, in pieces cut anywhere: one that breaks off, and a whole one. Days later it comes again.
        sent.addAll(posted("broken", random.nextInt(LOG.length), endMs + 1, random));
        sent.addAll(posted("whole", LOG.length, endMs + 1, random));
        Outcome outcome = solve(sent);
        sent.addAll(posted("again", LOG.length, endMs + 20 * 86_400_000L, random));

        assertEachOnce(outcome, solve(live));
        assertThat(solve(sent).solutions).isEqualTo(outcome.solutions);
    }

    /** The upload is a minute and a half behind, so the wrong tag is not in the future. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1000})
    void oneWrongTagInADelayedUploadMakesNoBacklog(int everyMs) {
        List<Input> sent = delayed(everyMs);
        Epoch real = ((Payload.Upload) sent.get(20).payload()).epoch();
        Epoch wrong = new Epoch(real.gpsNs() + GpsTime.nanos(29), real.observations());
        sent.set(20, at(sent.get(20).receivedAtMs(), new Payload.Upload(wrong, List.of())));

        Outcome outcome = solve(sent);
        assertThat(outcome.solutions).hasSize(SECONDS - 1).allMatch(one -> !one.late() && one.hplM() < 10);
        assertThat(outcome.rejects).singleElement().asString().contains("ahead of the epochs around it");
    }

    @Test
    void aTrueEpochThatComesTooSoonInADelayedUploadIsSolvedOnceAndMakesNoBacklog() {
        List<Input> sent = delayed(1000);
        sent.add(20, at(sent.get(20).receivedAtMs(), sent.get(50).payload()));

        Outcome outcome = solve(sent);
        assertThat(outcome.solutions)
                .hasSize(SECONDS)
                .extracting(Solution::gpsNs)
                .doesNotHaveDuplicates();
        assertThat(outcome.solutions).filteredOn(Solution::late).singleElement().matches(Solution::hasPosition);
        assertThat(outcome.rejects).isEmpty();
    }

    @Test
    void aRealGapInADelayedUploadLosesNothingEvenAtItsEnd() {
        List<Input> sent = delayed(0);
        sent.subList(40, SECONDS - 1).clear();
        sent.subList(10, 30).clear();
        sent.add(new Input(
                Input.Topic.OBSERVATIONS,
                "another",
                sent.get(0).receivedAtMs() + 10_000,
                new Payload.VehicleSettings("")));

        assertThat(solve(sent).solutions).hasSize(21).noneMatch(Solution::late);
    }

    @Test
    void theRealEpochSupersedesARowThatTheImuAloneGave() {
        Simulation simulation = new Simulation(1, 0, 1, 3).withImus(any -> true);
        Outcome outcome = Outcome.of(withOutage(JobRig.seconds(simulation, -Simulation.LEAD_S, SECONDS), CAR, 40, 45));

        assertThat(outcome.rejects).isEmpty();
        assertThat(outcome.solutions)
                .filteredOn(one -> !one.late())
                .hasSize(SECONDS)
                .filteredOn(one -> one.mode() == Mode.PREDICTED)
                .hasSize(5);
        assertThat(outcome.solutions).filteredOn(Solution::late).hasSize(5).allMatch(one -> one.mode() == Mode.PPP);
    }

    @Test
    void aLogThatIsADayLateSaysWhatItHadUnlessItsOwnCorrectionsAreKept() {
        List<Input> inputs = new ArrayList<>(
                JobRig.seconds(new Simulation(1, 0, 1, 3).withBase().withoutSsr(), -Simulation.LEAD_S, SECONDS));
        List<Input> frames =
                inputs.stream().filter(input -> input.key().equals(CAR)).toList();
        inputs.removeAll(frames);
        frames.forEach(frame -> inputs.add(at(
                frames.get(0).receivedAtMs() + 86_400_000L,
                new Payload.LogPiece("log", ((Payload.Bytes) frame.payload()).bytes(), false))));
        assertThat(Outcome.of(inputs).solutions)
                .hasSize(SECONDS)
                .allMatch(one -> one.late() && one.mode() == Mode.NONE);

        Outcome outcome = new Outcome();
        LocalRun run = new LocalRun(Settings.DEFAULT, outcome);
        run.keepCorrectionsForBacklogs();
        inputs.forEach(run::accept);
        assertThat(outcome.solutions)
                .hasSize(SECONDS)
                .allMatch(Solution::late)
                .filteredOn(one -> one.carrier() == Carrier.FIXED)
                .hasSizeGreaterThan(50);
    }

    @Test
    void aVehiclesSettingsTakeEffectAtItsNextEpochAndNoUploadCanForgeThem() {
        Payload strict = new Payload.VehicleSettings("integrity.horizontal_alert_limit_m = 0.1");
        List<Input> sent = new ArrayList<>(FRAMES);
        sent.add(at(
                FRAMES.get(10).receivedAtMs(),
                Payloads.decode(Payloads.encode(new Payload.Bytes(Payloads.encode(strict))))));
        sent.add(at(FRAMES.get(30).receivedAtMs(), Payloads.decode(Payloads.encode(strict))));

        assertThat(solve(sent).alerts(AlertKind.PROTECTION_LEVEL))
                .singleElement()
                .satisfies(alert -> {
                    assertThat(alert.limit()).isEqualTo(0.1);
                    assertThat(GpsTime.seconds(alert.gpsNs() - Simulation.START_GPS_NS))
                            .isCloseTo(32, within(0.1));
                });
        assertThatThrownBy(() -> new Payload.VehicleSettings("join.lag_s = 0")).hasMessageContaining("whole fleet");
    }

    /** The vehicle's frames of these seconds come later, one after each live one. */
    static List<Input> withOutage(List<Input> inputs, String vehicle, int fromS, int untilS) {
        Deque<Payload> kept = new ArrayDeque<>();
        List<Input> sent = new ArrayList<>();
        for (Input input : inputs) {
            long second = (input.receivedAtMs() - GpsTime.toUnixMs(Simulation.START_GPS_NS)) / 1000;
            boolean frame = input.key().equals(vehicle) && input.payload() instanceof Payload.Bytes;
            if (frame && second >= fromS && second < untilS) {
                kept.add(input.payload());
                continue;
            }
            sent.add(input);
            if (frame && !kept.isEmpty()) {
                sent.add(new Input(input.topic(), vehicle, input.receivedAtMs(), kept.remove()));
            }
        }
        return sent;
    }

    private static List<Input> delayed(int everyMs) {
        List<Input> sent = new ArrayList<>();
        for (Input input : JobRig.seconds(new Simulation(1, 0, 1, 3).withDecodedEpochs(), 0, SECONDS)) {
            if (input.key().equals(CAR)) {
                sent.add(at(FRAMES.get(0).receivedAtMs() + 90_000 + (long) everyMs * sent.size(), input.payload()));
            }
        }
        return sent;
    }

    private static void assertEachOnce(Outcome outcome, Outcome liveAlone) {
        assertThat(outcome.solutions)
                .hasSize(SECONDS)
                .extracting(Solution::gpsNs)
                .doesNotHaveDuplicates();
        assertThat(outcome.solutions).filteredOn(one -> !one.late()).isEqualTo(liveAlone.solutions);
        assertThat(outcome.alerts).isEqualTo(liveAlone.alerts);
        assertThat(outcome.rejects).isEmpty();
    }

    private static List<Input> posted(String upload, int length, long fromMs, Random random) {
        List<Input> pieces = new ArrayList<>();
        for (int at = 0; at < length; ) {
            int end = min(length, at + 1 + random.nextInt(9000));
            Payload piece = new Payload.LogPiece(upload, Arrays.copyOfRange(LOG, at, end), end == LOG.length);
            pieces.add(at(fromMs + pieces.size(), Payloads.decode(Payloads.encode(piece))));
            at = end;
        }
        return pieces;
    }

    private static Input at(long receivedAtMs, Payload payload) {
        return new Input(Input.Topic.OBSERVATIONS, CAR, receivedAtMs, payload);
    }

    private static Outcome solve(List<Input> sent) {
        return Outcome.of(
                Stream.concat(DRIVE.stream().filter(input -> !input.key().equals(CAR)), sent.stream())
                        .sorted(Comparator.comparingLong(Input::receivedAtMs))
                        .toList());
    }
}
