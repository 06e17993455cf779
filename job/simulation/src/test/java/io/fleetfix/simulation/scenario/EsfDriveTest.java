package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Frames;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.EsfLog;
import io.fleetfix.simulation.testing.Outcome;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No drive with a reference has ESF messages, so a real drive's IMU is sent as a u-blox receiver would send it. */
class EsfDriveTest {
    /**
     * The tags count from power-on, or are the time of week. Two things keep the runs apart: the samples before the first
     * epoch among them have no time yet, and an epoch in a stream does not wait for the sample after it.
     */
    @ParameterizedTest
    @ValueSource(longs = {61_003, 364_532_000})
    void sensorFramesGiveThePositionsOfTheTable(long firstTagMs, @TempDir Path folder) throws IOException {
        String table = Drive.TOKYO.file("imu.csv.gz").toString();
        NavigableMap<Long, byte[]> epochs = new TreeMap<>();
        NavigableMap<Long, byte[]> all = new TreeMap<>();
        long startGpsNs = 0;
        for (Input input : Drive.TOKYO.inputs("--imu", table)) {
            if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                epochs.put(upload.epoch().gpsNs(), Frames.rawx(upload.epoch()));
            } else if (input.payload() instanceof Payload.Imu imu) {
                for (ImuSample sample : imu.samples()) {
                    startGpsNs = startGpsNs == 0 ? sample.gpsNs() : startGpsNs;
                    all.put(sample.gpsNs(), EsfLog.raw(firstTagMs + (sample.gpsNs() - startGpsNs) / NS_PER_MS, sample));
                }
            }
        }
        all.putAll(epochs);

        List<Solution> expected = solve(write(folder.resolve("plain.ubx"), epochs), "--imu", table);
        List<Solution> actual = solve(write(folder.resolve("sensors.ubx"), all));

        assertThat(actual).hasSameSizeAs(expected).anyMatch(solution -> !Double.isNaN(solution.rollDeg()));
        double[] apartM = IntStream.range(0, expected.size())
                .filter(i -> expected.get(i).hasPosition())
                .mapToDouble(i -> Outcome.position(actual.get(i))
                        .minus(Outcome.position(expected.get(i)))
                        .norm())
                .sorted()
                .toArray();
        assertThat(Arrays.stream(apartM).average().orElseThrow()).isLessThan(0.05);
        assertThat(apartM[apartM.length - 1]).isLessThan(0.15);
    }

    private static List<Solution> solve(Path log, String... more) {
        Stream<String> flags = Stream.of(
                "--obs", log.toString(),
                "--nav", Drive.TOKYO.file("broadcast.nav.gz").toString(),
                "--base", Drive.TOKYO.file("base.obs.gz").toString());
        return Outcome.of(Drive.read(Stream.concat(flags, Stream.of(more)).toArray(String[]::new))).solutions;
    }

    private static Path write(Path file, NavigableMap<Long, byte[]> frames) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        frames.values().forEach(bytes::writeBytes);
        return Files.write(file, bytes.toByteArray());
    }
}
