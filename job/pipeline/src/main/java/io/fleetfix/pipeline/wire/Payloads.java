package io.fleetfix.pipeline.wire;

import static java.lang.Math.min;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;

/** The values of the input topics: an Avro record, or else plain bytes of a stream. */
public final class Payloads {
    private static final Codec<Payload.Upload> UPLOAD = Codec.of(Payload.Upload.class);
    private static final Codec<Payload.Corrections> CORRECTIONS = Codec.of(Payload.Corrections.class);

    private static final Codec<Payload.Imu> IMU = Codec.of(Payload.Imu.class);

    private static final int MAX_REASON_CHARS = 300;

    private Payloads() {}

    public static byte[] encode(Payload payload) {
        if (payload instanceof Payload.Upload upload) {
            return UPLOAD.toSingleObject(upload);
        }
        if (payload instanceof Payload.Imu batch) {
            return IMU.toSingleObject(batch);
        }
        if (payload instanceof Payload.Unusable unusable) {
            return unusable.bytes();
        }
        return payload instanceof Payload.Corrections corrections
                ? CORRECTIONS.toSingleObject(corrections)
                : ((Payload.Bytes) payload).bytes();
    }

    public static Payload decode(byte[] value) {
        try {
            if (UPLOAD.recognises(value)) {
                return UPLOAD.fromSingleObject(value);
            }
            if (IMU.recognises(value)) {
                return IMU.fromSingleObject(value);
            }
            return CORRECTIONS.recognises(value) ? CORRECTIONS.fromSingleObject(value) : new Payload.Bytes(value);
        } catch (RuntimeException unusable) {
            // The message may quote a field of any length, and a reject or an alert that is too large would stop its
            // sink.
            String reason = String.valueOf(unusable.getMessage());
            return new Payload.Unusable(
                    Rejects.Cause.INVALID, reason.substring(0, min(reason.length(), MAX_REASON_CHARS)), value);
        }
    }
}
