package io.fleetfix.simulation.scenario;

import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.EsfLog;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One F9R's log, with a turned sensor and a tunnel, by each way in. */
class EsfPathsTest {
    private static final String CAR = "car-1";
    private static final long END_MS = GpsTime.toUnixMs(Simulation.START_GPS_NS) + 1000L * EsfLog.SECONDS;

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFileALiveUploadAPostedLogAndTheNavigatorAgree(boolean emptyEpochs, @TempDir Path folder) throws IOException {
        EsfLog log = new EsfLog(emptyEpochs);
        Path file = Files.write(folder.resolve(CAR + ".ubx"), log.bytes());

        Outcome solved = Outcome.of(Drive.read("--obs", file.toString()));

        assertThat(solved.rejects).isEmpty();
        assertThat(solved.alerts)
                .extracting(Alert::kind)
                .contains(AlertKind.IMU_MOUNTING)
                .doesNotContain(AlertKind.IMU_FAULT, AlertKind.WHEEL_FAULT);
        assertThat(solved.solutions)
                .hasSize(EsfLog.SECONDS)
                .filteredOn(one -> one.mode() == Mode.PREDICTED)
                .hasSize(EsfLog.EXIT_S - EsfLog.ENTRY_S)
                .allSatisfy(one -> assertThat(Outcome.position(one)
                                .minus(log.simulation.truthEcefM(CAR, one.gpsNs()))
                                .norm())
                        .isLessThan(min(10, one.hplM())));
        List<Input> live = new ArrayList<>(log.frames.entrySet().stream()
                .map(frame -> at(GpsTime.toUnixMs(frame.getKey()) + 100, new Payload.Bytes(frame.getValue())))
                .toList());
        // The last epoch waits for samples until its deadline.
        live.add(at(END_MS + 3000, new Payload.Bytes(new byte[0])));
        assertSamePositions(Outcome.of(live).solutions, solved);
        assertSamePositions(Outcome.of(posted("log", log.bytes(), true)).solutions, solved);
        List<Solution> navigated = new ArrayList<>();
        Navigator navigator = new Navigator(CAR, navigated::add);
        navigator.addObservations(log.bytes());
        navigator.finish();
        assertSamePositions(navigated, solved);
    }

    /** The first upload ends just after an epoch, which still waits for its samples. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLogThatBreaksOffAndComesTwiceMoreGivesEachTimeOnce(boolean emptyEpochs) {
        EsfLog log = new EsfLog(emptyEpochs);
        byte[] whole = log.bytes();
        long cutGpsNs = Simulation.START_GPS_NS + GpsTime.nanos(20);
        log.frames
                .subMap(cutGpsNs - GpsTime.nanos(0.2), cutGpsNs + GpsTime.nanos(0.025))
                .clear();
        log.frames.tailMap(cutGpsNs + GpsTime.nanos(0.035)).clear();
        List<Input> inputs = new ArrayList<>(posted("broken", log.bytes(), false));
        assertThat(Outcome.of(inputs).solutions).hasSize(20);
        inputs.addAll(posted("whole", whole, true));
        inputs.addAll(posted("again", whole, true));

        assertThat(Outcome.of(inputs).solutions)
                .allMatch(Solution::late)
                .map(one -> Math.round(one.gpsTow()))
                .hasSize(EsfLog.SECONDS)
                .doesNotHaveDuplicates();
    }

    private static void assertSamePositions(List<Solution> actual, Outcome expected) {
        Function<Solution, List<Double>> pose =
                one -> List.of(one.gpsTow(), one.latDeg(), one.lonDeg(), one.headingDeg());
        assertThat(actual)
                .map(pose)
                .isEqualTo(expected.solutions.stream().map(pose).toList());
    }

    private static List<Input> posted(String upload, byte[] log, boolean ends) {
        List<Input> pieces = new ArrayList<>();
        for (int from = 0; from < log.length; from += 5000) {
            int until = min(log.length, from + 5000);
            pieces.add(at(
                    END_MS,
                    new Payload.LogPiece(upload, Arrays.copyOfRange(log, from, until), ends && until == log.length)));
        }
        return pieces;
    }

    private static Input at(long receivedAtMs, Payload payload) {
        return new Input(Input.Topic.OBSERVATIONS, CAR, receivedAtMs, payload);
    }
}
