package io.fleetfix.positioning.join.input;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.SensorSample;
import io.fleetfix.positioning.gnss.codec.WheelSample;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.correction.SsrCorrection;
import io.fleetfix.positioning.join.config.VehicleOverrides;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one record of an input topic holds. */
public sealed interface Payload {

    /** About its size on the wire. Limits count this, so that they do not depend on how a record was encoded. */
    long sizeBytes();

    /** From a vehicle: an epoch, or navigation data that it decoded, or both. */
    record Upload(@Nullable Epoch epoch, List<Correction> navigation) implements Payload {
        @Override
        public long sizeBytes() {
            return (epoch == null ? 0 : 32L * epoch.observations().size()) + new Corrections(navigation).sizeBytes();
        }
    }

    /** From a vehicle: IMU samples and wheel speeds, each in order of time. None at all says that no epoch should wait for more. */
    record Imu(List<ImuSample> samples, List<WheelSample> wheels) implements Payload {
        /** In one batch, and in all that wait for their epochs. */
        public static final int MAX_SAMPLES = 4096;

        public Imu {
            Require.that(
                    Math.max(samples.size(), wheels.size()) <= MAX_SAMPLES,
                    "an IMU batch has more than " + MAX_SAMPLES + " samples");
            samples = List.copyOf(samples);
            wheels = List.copyOf(wheels);
        }

        public Imu(List<ImuSample> samples) {
            this(samples, List.of());
        }

        /** What a receiver's own sensors sent within its stream. */
        public static Imu of(List<SensorSample> decoded, List<WheelSample> wheels) {
            return new Imu(
                    decoded.stream()
                            .filter(one -> GpsTime.isPlausible(one.gpsNs()))
                            .map(one -> new ImuSample(one.gpsNs(), one.forceMPerS2(), one.rateRadPerS()))
                            .toList(),
                    wheels);
        }

        @Override
        public long sizeBytes() {
            return 56L * samples.size() + 16L * wheels.size();
        }
    }

    /** From a correction source. */
    record Corrections(List<Correction> items) implements Payload {
        @Override
        public long sizeBytes() {
            long numbers = 0;
            for (Correction item : items) {
                numbers += item.size();
            }
            return Double.BYTES * numbers;
        }
    }

    /** From either: a piece of a UBX or RTCM stream. */
    record Bytes(byte[] bytes) implements Payload {
        @Override
        public long sizeBytes() {
            return bytes.length;
        }
    }

    /**
     * From a vehicle: a piece of a log that it posted beside its live upload.
     *
     * @param upload tells the logs apart, so that each has a decoder and a filter of its own
     * @param last whether the log ends here
     */
    record LogPiece(String upload, byte[] bytes, boolean last) implements Payload {
        /** How many logs one vehicle may post at once. */
        public static final int MAX_OPEN = 4;

        private static final int MAX_ID_CHARS = 64;

        public LogPiece {
            Require.that(
                    upload.length() <= MAX_ID_CHARS, "an upload's id is longer than " + MAX_ID_CHARS + " characters");
        }

        @Override
        public long sizeBytes() {
            return bytes.length;
        }
    }

    /** From the service: a piece of an old log, with the corrections of its own time, which the job may have forgotten. */
    record CorrectedPiece(LogPiece piece, List<Recalled> corrections) implements Payload {
        @Override
        public long sizeBytes() {
            return piece.sizeBytes()
                    + corrections.stream()
                            .mapToLong(block -> new Corrections(block.items()).sizeBytes())
                            .sum();
        }
    }

    /** Part of a block that the corrections stage once gave. */
    record Recalled(long sequence, String source, long receivedAtMs, List<Correction> items) {
        /** Whether these hold a base's data, or orbits and clocks that are better than the broadcast ones. */
        public static boolean correctRanges(List<Recalled> blocks) {
            return blocks.stream()
                    .flatMap(block -> block.items().stream())
                    .anyMatch(item -> item instanceof BaseLines
                            || item instanceof BaseCorrections
                            || item instanceof SsrCorrection
                            || item instanceof PreciseOrbit);
        }
    }

    /** From an operator: all of one vehicle's own settings, as lines of a configuration file. They replace the last. */
    record VehicleSettings(String text) implements Payload {
        public VehicleSettings {
            VehicleOverrides.parse(text);
        }

        @Override
        public long sizeBytes() {
            return text.length();
        }
    }

    /** From an operator: all that is known of the vehicle is dropped. */
    record Forget() implements Payload {
        @Override
        public long sizeBytes() {
            return 0;
        }
    }

    /** From an export: a state that the job published, from which a run goes on. The live job refuses it. */
    non-sealed interface Snapshot extends Payload {
        @Override
        default long sizeBytes() {
            return 0;
        }
    }

    /** A record that is known to be of no use. It keeps its place in its sender's order, and is rejected there. */
    record Unusable(Rejects.Cause cause, String reason, byte[] bytes) implements Payload {
        @Override
        public long sizeBytes() {
            return bytes.length;
        }
    }
}
