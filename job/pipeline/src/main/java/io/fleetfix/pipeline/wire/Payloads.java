package io.fleetfix.pipeline.wire;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.Rejects;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The values of the input topics: an Avro record, or else plain bytes of a stream. */
public final class Payloads {
    private static final List<Codec<? extends Payload>> DATA =
            List.of(Codec.of(Payload.Upload.class), Codec.of(Payload.Imu.class), Codec.of(Payload.Corrections.class));
    private static final Codec<Payload.LogPiece> LOG_PIECE = Codec.of(Payload.LogPiece.class);
    private static final List<Codec<? extends Payload>> OF_SERVICE = List.of(
            Codec.of(Payload.VehicleSettings.class),
            Codec.of(Payload.CorrectedPiece.class),
            Codec.of(Payload.Forget.class));
    private static final Codec<Snapshot> SNAPSHOT = Codec.of(Snapshot.class);

    private static final int MAX_REASON_CHARS = 300;

    private Payloads() {}

    /** Bytes of a stream stay as they are, unless they could be taken for a record: then they go into an envelope. */
    public static byte[] encode(Payload payload) {
        if (payload instanceof Payload.Bytes piece) {
            return Codec.isSingleObject(piece.bytes())
                    ? LOG_PIECE.toSingleObject(new Payload.LogPiece("", piece.bytes(), false))
                    : piece.bytes();
        }
        if (payload instanceof Payload.Unusable unusable) {
            return unusable.bytes();
        }
        return payload instanceof Payload.Snapshot snapshot
                ? SNAPSHOT.toSingleObject(Snapshot.of(snapshot))
                : singleObject(payload.getClass(), payload);
    }

    public static Payload decode(byte[] value) {
        try {
            return Codec.isSingleObject(value) ? record(value) : plain(value);
        } catch (RuntimeException unusable) {
            // The message may quote a field of any length, and a reject or an alert that is too large stops its sink.
            String reason = String.valueOf(unusable.getMessage());
            return new Payload.Unusable(
                    Rejects.Cause.INVALID, reason.substring(0, min(reason.length(), MAX_REASON_CHARS)), value);
        }
    }

    public static boolean isSnapshot(byte[] value) {
        return Codec.isSingleObject(value) && SNAPSHOT.recognises(value);
    }

    private static <T> byte[] singleObject(Class<T> type, Object value) {
        return Codec.of(type).toSingleObject(type.cast(value));
    }

    private static Payload record(byte[] value) {
        for (Codec<? extends Payload> codec : DATA) {
            if (codec.recognises(value)) {
                return codec.fromSingleObject(value);
            }
        }
        if (LOG_PIECE.recognises(value)) {
            Payload.LogPiece piece = LOG_PIECE.fromSingleObject(value);
            return piece.upload().isEmpty() ? new Payload.Bytes(piece.bytes()) : piece;
        }
        for (Codec<? extends Payload> codec : OF_SERVICE) {
            if (codec.recognises(value)) {
                return codec.fromSingleObject(value);
            }
        }
        return SNAPSHOT.recognises(value) ? SNAPSHOT.fromSingleObject(value).open() : new Payload.Bytes(value);
    }

    /** A piece of a stream can begin with zeros too, so a registry's framing counts only if a whole record follows it. */
    private static Payload plain(byte[] value) {
        int id = value.length > Codec.REGISTRY_HEADER_BYTES && value[0] == 0 && value[1] == 0
                ? ByteBuffer.wrap(value).getInt(1)
                : 0;
        if (id != 0) {
            byte[] body = Arrays.copyOfRange(value, Codec.REGISTRY_HEADER_BYTES, value.length);
            for (Codec<? extends Payload> codec : DATA) {
                Require.that(
                        !holdsData(codec, body),
                        "this " + codec.schema().getName()
                                + " record is in a Schema Registry's framing, with schema id " + id
                                + "; input must be in Avro's single-object encoding");
            }
        }
        return new Payload.Bytes(value);
    }

    private static boolean holdsData(Codec<? extends Payload> codec, byte[] body) {
        try {
            return codec.fromBare(body).sizeBytes() > 0;
        } catch (RuntimeException somethingElse) {
            return false;
        }
    }
}
