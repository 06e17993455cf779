package io.fleetfix.cli;

import static java.lang.Math.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Framer;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.export.LateLog;
import io.fleetfix.service.ingest.BacklogFiles;
import io.fleetfix.service.ingest.Inlet;
import io.fleetfix.service.ingest.LateLogs;
import io.fleetfix.service.ingest.UploadBacklogs;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A log that is posted three hours late, when the job has forgotten the corrections that the topic still holds. */
@Timeout(300)
class LateLogTest {
    private static final int SECONDS = 150;
    private static final long POSTED_MS = GpsTime.toUnixMs(Simulation.START_GPS_NS) + 3 * 3_600_000;

    @TempDir
    Path folder;

    @Test
    void itIsFixedWithTheNearestOfManyBasesAndAnExportGivesTheSameRows() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1).withBase().withoutSsr();
        List<Input> drive = new ArrayList<>();
        for (Input input : JobRig.seconds(simulation, -10, SECONDS)) {
            for (int k = 1; k <= 5 && input.key().equals(Simulation.BASE); k++) {
                Epoch epoch = ((BaseEpoch)
                                ((Payload.Corrections) input.payload()).items().get(0))
                        .epoch();
                Vector3 farEcefM = LocalFrame.at(Simulation.BASE_ECEF_M)
                        .positionEcefM(new Vector3(60_000.0 * k, 0, 300.0 * k * k));
                drive.add(new Input(
                        input.topic(),
                        "far-" + k,
                        input.receivedAtMs(),
                        new Payload.Corrections(List.of(new BaseEpoch(farEcefM, epoch, k, "")))));
            }
            drive.add(input);
        }
        try (JobRig rig = rig()) {
            List<Input> posted = post(rig, drive);
            assertThat(((Payload.CorrectedPiece) posted.get(posted.size() - 1).payload()).corrections())
                    .extracting(Payload.Recalled::source)
                    .contains(Simulation.BASE)
                    .doesNotContain("far-4", "far-5");
            rig.send(posted);
            rig.start(1);
            rig.awaitSolutions(SECONDS);

            assertThat(rig.seen.solutions)
                    .hasSize(SECONDS)
                    .allMatch(one -> one.late() && one.source().equals(Simulation.BASE));
            assertThat(rig.seen.solutions.subList(20, SECONDS)).allSatisfy(one -> {
                assertThat(one.carrier()).isEqualTo(Carrier.FIXED);
                assertThat(Outcome.position(one)
                                .minus(simulation.truthEcefM("car-1", one.gpsNs()))
                                .norm())
                        .isLessThan(0.1);
            });
            Cli.run(
                            "export",
                            "--raw",
                            "--kafka",
                            Broker.address(),
                            "--prefix",
                            rig.topics.prefix(),
                            "--out",
                            folder + "/export")
                    .succeeded();
        }
        assertThat(folder.resolve("export/car-1.ubx")).hasBinaryContent(log(drive));
        assertThat(Cli.run("solve", "--obs", folder + "/export", "--out", folder + "/solve")
                        .succeeded()
                        .out())
                .contains("150 of 150 published rows are equal");
    }

    @Test
    void withSsrItGetsThePositionsOfALogThatCameAtOnce() throws Exception {
        List<Input> drive = JobRig.seconds(new Simulation(1, 0, 1, 1), -10, SECONDS);
        List<Input> atOnce = new ArrayList<>(corrections(drive));
        atOnce.add(new Input(
                Input.Topic.OBSERVATIONS,
                "car-1",
                drive.get(drive.size() - 1).receivedAtMs() + 5000,
                new Payload.LogPiece("log", log(drive), true)));
        try (JobRig rig = rig()) {
            List<Input> late = new ArrayList<>(corrections(drive));
            late.addAll(post(rig, drive));

            assertThat(Outcome.of(late).solutions)
                    .hasSize(SECONDS)
                    .allMatch(one -> one.mode() == Mode.PPP)
                    .isEqualTo(Outcome.of(atOnce).solutions);
        }
    }

    @Test
    void aBacklogWithinTheLiveUploadIsFixedOnceThroughARestartAndTheLiveEpochsDoNotWait() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1).withBase().withoutSsr();
        List<Input> drive = JobRig.seconds(simulation, -10, SECONDS);
        byte[] live = log(simulation.at(3 * 3600));
        byte[] upload = Framer.joined(log(drive), live);
        List<Input> written = new ArrayList<>();
        Inlet topic = (which, key, value) -> {
            written.add(new Input(which, key, POSTED_MS, Payloads.decode(value)));
            return CompletableFuture.completedFuture(null);
        };
        BacklogFiles files = new BacklogFiles(folder.resolve("backlogs"));
        LongSupplier present = () -> GpsTime.ofUnixMs(POSTED_MS);

        try (JobRig rig = rig();
                LateLogs logs = new LateLogs(rig.topics, Settings.DEFAULT, topic)) {
            rig.send(corrections(drive));
            UploadBacklogs killed = new UploadBacklogs(files, present, logs, problem -> fail(problem));
            for (int at = 0; at < upload.length; at += 1460) {
                killed.write(
                                Input.Topic.OBSERVATIONS,
                                "car-1",
                                Arrays.copyOfRange(upload, at, min(upload.length, at + 1460)))
                        .get();
            }
            assertThat(JobRig.log(written)).isEqualTo(live);
            new UploadBacklogs(files, present, logs, problem -> fail(problem)).post(System.currentTimeMillis());
        }

        assertThat(files.folder()).isEmptyDirectory();
        List<Solution> late =
                Outcome.of(written).solutions.stream().filter(Solution::late).toList();
        assertThat(late).hasSize(SECONDS);
        assertThat(late.subList(20, SECONDS))
                .allMatch(one -> one.carrier() == Carrier.FIXED
                        && Outcome.position(one)
                                        .minus(simulation.truthEcefM("car-1", one.gpsNs()))
                                        .norm()
                                < 0.1);
    }

    /** The second fit of the base must not be taken to go on from the first. */
    @Test
    void anUploadThatPausesGetsNoWrongPosition() throws Exception {
        Simulation simulation = new Simulation(1, 0, 1, 1).withBase().withoutSsr();
        List<Input> drive = JobRig.seconds(simulation, -10, SECONDS);
        byte[] bytes = log(drive);
        List<Input> posted = new ArrayList<>();
        try (JobRig rig = rig();
                LateLog log = new LateLog(rig.topics, Settings.DEFAULT)) {
            rig.send(corrections(drive));
            Consumer<Payload> topic =
                    record -> posted.add(new Input(Input.Topic.OBSERVATIONS, "car-1", POSTED_MS, record));
            log.correct(new Payload.LogPiece("log", Arrays.copyOf(bytes, bytes.length / 3), false), POSTED_MS, topic);
            log.release();
            log.correct(
                    new Payload.LogPiece("log", Arrays.copyOfRange(bytes, bytes.length / 3, bytes.length), true),
                    POSTED_MS,
                    topic);
        }

        List<Solution> solutions = Outcome.of(posted).solutions;
        assertThat(solutions).hasSize(SECONDS).allSatisfy(one -> assertThat(Outcome.position(one)
                        .minus(simulation.truthEcefM("car-1", one.gpsNs()))
                        .norm())
                .isLessThan(one.carrier() == Carrier.FIXED ? 0.1 : Math.hypot(one.hplM(), one.vplM())));
        assertThat(solutions.get(SECONDS - 1).carrier()).isEqualTo(Carrier.FIXED);
    }

    private JobRig rig() throws IOException {
        return new JobRig(Broker.address(), Settings.DEFAULT, DeliveryGuarantee.AT_LEAST_ONCE, folder);
    }

    /** Puts the corrections on their topic, and gives the records that the service makes of the log. */
    private static List<Input> post(JobRig rig, List<Input> drive) throws Exception {
        rig.send(corrections(drive));
        List<Input> posted = new ArrayList<>();
        Inlet topic = (which, key, value) -> {
            posted.add(new Input(which, key, POSTED_MS, Payloads.decode(value)));
            return CompletableFuture.completedFuture(null);
        };
        byte[] log = log(drive);
        try (LateLogs logs = new LateLogs(rig.topics, Settings.DEFAULT, topic)) {
            int pieceBytes = 100_001;
            for (int at = 0; at < log.length; at += pieceBytes) {
                int end = min(log.length, at + pieceBytes);
                Payload piece = new Payload.LogPiece("log", Arrays.copyOfRange(log, at, end), end == log.length);
                logs.write(Input.Topic.OBSERVATIONS, "car-1", Payloads.encode(piece))
                        .get();
            }
        }
        return posted;
    }

    private static List<Input> corrections(List<Input> drive) {
        return drive.stream()
                .filter(input -> input.topic() == Input.Topic.CORRECTIONS)
                .toList();
    }

    private static byte[] log(List<Input> drive) {
        return JobRig.log(
                drive.stream().filter(input -> input.key().equals("car-1")).toList());
    }
}
