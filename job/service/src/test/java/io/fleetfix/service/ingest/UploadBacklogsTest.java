package io.fleetfix.service.ingest;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.Framer;
import io.fleetfix.positioning.gnss.codec.RtcmWriter;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UploadBacklogsTest {

    private static final long NOW_GPS_NS = GpsTime.ofWeek(2400, 300_000);

    /** Each epoch begins with a message 1005, which has no time. */
    private static final int POSITION_BYTES = 25;

    @TempDir
    Path folder;

    private final ByteArrayOutputStream live = new ByteArrayOutputStream();
    private final ByteArrayOutputStream posted = new ByteArrayOutputStream();
    private final List<String> problems = new ArrayList<>();
    private final Random random = new Random(1);
    private long presentGpsNs = NOW_GPS_NS;
    private boolean refusing;
    private BacklogFiles files;
    private UploadBacklogs backlogs;

    @BeforeEach
    void open() {
        files = new BacklogFiles(folder.resolve("backlogs"));
        backlogs = new UploadBacklogs(files, () -> presentGpsNs, this::store, problems::add);
    }

    @Test
    void oldEpochsBetweenLiveOnesArePostedWholeOnceTheyHaveEnded() throws IOException {
        byte[] old = new byte[0];
        byte[] fresh = new byte[0];
        for (int second = 0; second < 30; second++) {
            // BeiDou's time is 14 s behind, and must not part from its epoch near the limit.
            send(Framer.joined(epoch(330 - second), epoch(299 - second)));
            old = Framer.joined(old, epoch(330 - second));
            fresh = Framer.joined(fresh, epoch(299 - second));
        }
        assertThat(live.toByteArray()).isEqualTo(fresh);
        backlogs.post(0);
        assertThat(posted.size()).isZero();

        postAll();
        assertThat(posted.toByteArray()).isEqualTo(old);
    }

    @Test
    void withNoCurrentCorrectionsNothingIsTakenForOld() {
        presentGpsNs = 0;
        send(epoch(3600));

        assertThat(live.toByteArray()).isEqualTo(epoch(3600));
    }

    @Test
    void garbageAndAnUnfinishedFrameAreNotLost() {
        byte[] garbage = new byte[100_000];
        random.nextBytes(garbage);
        byte[] all = Framer.joined(garbage, Arrays.copyOf(epoch(0), 20));
        send(all);
        backlogs.close();

        assertThat(live.toByteArray()).isEqualTo(all);
    }

    @Test
    void aBacklogThatIsRefusedWaits() throws IOException {
        send(epoch(3600));
        refusing = true;
        assertThatThrownBy(this::postAll).hasMessageContaining("no broker");
        refusing = false;
        postAll();

        assertThat(posted.toByteArray()).isEqualTo(epoch(3600));
    }

    @Test
    void withoutADiskItGoesWithTheLiveUpload() throws IOException {
        Files.writeString(files.folder(), "in the way");
        send(Framer.joined(epoch(3600), epoch(3599)));

        assertThat(live.toByteArray()).isEqualTo(Framer.joined(epoch(3600), epoch(3599)));
        assertThat(problems).hasSize(1);
    }

    @Test
    void anErasedVehiclesBacklogIsNeverPosted() throws IOException {
        send(epoch(3600));
        files.erase("van");
        postAll();

        assertThat(posted.size()).isZero();
    }

    private void postAll() throws IOException {
        backlogs.post(System.currentTimeMillis() + 6000);
    }

    private void send(byte[] bytes) {
        for (int at = 0, end; at < bytes.length; at = end) {
            end = Math.min(bytes.length, at + 1 + random.nextInt(90));
            Payload piece = new Payload.Bytes(Arrays.copyOfRange(bytes, at, end));
            backlogs.write(Input.Topic.OBSERVATIONS, "van", Payloads.encode(piece))
                    .join();
        }
    }

    private CompletableFuture<Void> store(Input.Topic topic, String key, byte[] value) {
        if (refusing) {
            return CompletableFuture.failedFuture(new IOException("no broker"));
        }
        if (Payloads.decode(value) instanceof Payload.LogPiece piece) {
            posted.writeBytes(piece.bytes());
        } else {
            live.writeBytes(((Payload.Bytes) Payloads.decode(value)).bytes());
        }
        return CompletableFuture.completedFuture(null);
    }

    private static byte[] epoch(int ageS) {
        List<Observation> signals = Stream.of("G01 1C", "E02 1C", "C20 2I")
                .map(name -> new Observation(
                        Satellite.parse(name.substring(0, 3)), name.substring(4), 2.2e7, Double.NaN, 0, 45, 10, false))
                .toList();
        byte[] frames = RtcmWriter.frames(1, Vector3.ZERO, new Epoch(NOW_GPS_NS - ageS * NS_PER_S, signals));
        return Arrays.copyOfRange(frames, POSITION_BYTES, frames.length);
    }
}
