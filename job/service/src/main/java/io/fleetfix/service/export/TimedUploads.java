package io.fleetfix.service.export;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.SensorSample;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.join.input.GuardedStream;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.Backlog;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.join.timeline.VehicleSnapshot;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decodes an export's observations, and gives each epoch and sample its own time, however late it came. Nothing is
 * moved past its arrival, so a tag from the future is still seen to be one. No filter's state is taken over.
 */
final class TimedUploads {
    private static final String LIVE = "";

    private final CorrectionStore navigation;
    private final Consumer<Input> out;
    private final Map<List<String>, Upload> open = new LinkedHashMap<>();
    private long arrivalMs;

    TimedUploads(CorrectionStore navigation, Consumer<Input> out) {
        this.navigation = navigation;
        this.out = out;
    }

    void accept(String vehicle, long receivedAtMs, Payload payload) {
        arrivalMs = receivedAtMs;
        Upload live = upload(vehicle, LIVE);
        if (payload instanceof VehicleSnapshot snapshot) {
            resume(vehicle, snapshot.timeline());
        } else if (payload instanceof Payload.Bytes piece) {
            live.feed(piece.bytes(), arrivalMs, this::sharedGpsNs);
        } else if (payload instanceof Payload.CorrectedPiece corrected) {
            accept(vehicle, receivedAtMs, corrected.piece());
        } else if (payload instanceof Payload.LogPiece piece) {
            Upload log = upload(vehicle, piece.upload());
            log.feed(piece.bytes(), arrivalMs, () -> Backlog.weekReferenceGpsNs(arrivalMs, sharedGpsNs()));
            if (piece.last()) {
                log.finish();
                open.remove(List.of(vehicle, piece.upload()));
            }
        } else if (payload instanceof Payload.Upload decoded) {
            live.gpsNs = decoded.epoch() == null ? live.gpsNs : decoded.epoch().gpsNs();
            live.corrections("", decoded.navigation());
            if (decoded.epoch() != null) {
                live.epoch(Station.UNKNOWN, decoded.epoch());
            }
        } else if (payload instanceof Payload.Imu batch) {
            live.pass(
                    batch.samples().isEmpty()
                            ? live.gpsNs
                            : batch.samples().get(0).gpsNs(),
                    batch);
        } else if (payload instanceof Payload.VehicleSettings) {
            live.pass(live.gpsNs, payload);
        }
    }

    private Upload upload(String vehicle, String id) {
        return open.computeIfAbsent(List.of(vehicle, id), any -> new Upload(vehicle, StreamState.NEW));
    }

    private void resume(String vehicle, TimelineState state) {
        Upload live = resume(vehicle, LIVE, state.stream(), state.vehicle());
        live.pass(0, new Payload.VehicleSettings(state.overrides()));
        state.backlogs().stream()
                .filter(log -> !log.upload().equals(LIVE))
                .forEach(log -> resume(vehicle, log.upload(), log.stream(), log.vehicle()));
    }

    private Upload resume(String vehicle, String id, StreamState stream, VehicleState known) {
        Upload upload = new Upload(vehicle, stream);
        open.put(List.of(vehicle, id), upload);
        upload.corrections("", List.copyOf(known.ephemerides()));
        upload.corrections("", Stream.<Correction>ofNullable(known.klobuchar()).toList());
        return upload;
    }

    private long sharedGpsNs() {
        return navigation.newestEphemerisGpsNs(arrivalMs, arrivalMs);
    }

    private final class Upload extends GuardedStream {
        private final String vehicle;

        /** The tag of its last epoch; 0 before the first. */
        private long gpsNs;

        Upload(String vehicle, StreamState stream) {
            super(stream, TokenBucket.UNUSED);
            this.vehicle = vehicle;
        }

        @Override
        public void epoch(Station station, Epoch epoch) {
            gpsNs = epoch.gpsNs();
            pass(gpsNs, new Payload.Upload(epoch, List.of()));
        }

        @Override
        public void corrections(String provider, List<Correction> corrections) {
            corrections.stream()
                    .filter(Correction::isPooled)
                    .forEach(item ->
                            pass(gpsNs != 0 ? gpsNs : item.validFromGpsNs(), new Payload.Upload(null, List.of(item))));
        }

        @Override
        public void sensors(List<SensorSample> samples) {
            pass(samples.get(0).gpsNs(), Payload.Imu.of(samples, List.of()));
        }

        @Override
        public void wheel(WheelSample sample) {
            pass(sample.gpsNs(), new Payload.Imu(List.of(), List.of(sample)));
        }

        @Override
        public int glonassChannel(Satellite satellite) {
            return navigation.glonassChannel(satellite, arrivalMs, arrivalMs);
        }

        @Override
        protected void reject(Rejects.Cause cause, String reason, byte @Nullable [] bytes) {
            // The job has reported it.
        }

        void pass(long atGpsNs, Payload payload) {
            out.accept(new Input(
                    Input.Topic.OBSERVATIONS, vehicle, min(arrivalMs, GpsTime.toUnixMs(max(0, atGpsNs))), payload));
        }
    }
}
