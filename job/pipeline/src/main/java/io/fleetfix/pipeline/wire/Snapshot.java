package io.fleetfix.pipeline.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.CorrectionsSnapshot;
import io.fleetfix.positioning.join.timeline.VehicleSnapshot;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.zip.DeflaterInputStream;
import java.util.zip.InflaterInputStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** A published state on the wire. It carries its schema, so that a later release can solve an export that holds it. */
public record Snapshot(byte[] schema, byte[] state) {
    private static final int MAX_BYTES = 1 << 30;

    private static final ClassValue<byte[]> SCHEMAS = new ClassValue<>() {
        @Override
        protected byte[] computeValue(Class<?> type) {
            return deflate(
                    SchemaNormalization.toParsingForm(Codec.of(type).schema()).getBytes(UTF_8));
        }
    };

    static Snapshot of(Payload.Snapshot snapshot) {
        byte[] state = snapshot instanceof VehicleSnapshot vehicle
                ? Codec.of(VehicleSnapshot.class).toBare(vehicle)
                : Codec.of(CorrectionsSnapshot.class).toBare((CorrectionsSnapshot) snapshot);
        return new Snapshot(SCHEMAS.get(snapshot.getClass()), deflate(state));
    }

    Payload.Snapshot open() {
        try {
            Schema writer = new Schema.Parser().parse(new String(inflate(schema), UTF_8));
            Class<? extends Payload.Snapshot> type = writer.getName().equals(VehicleSnapshot.class.getSimpleName())
                    ? VehicleSnapshot.class
                    : CorrectionsSnapshot.class;
            return Codec.of(type).fromBare(inflate(state), writer);
        } catch (IOException damaged) {
            throw new IllegalArgumentException("the published state is cut off or damaged", damaged);
        }
    }

    private static byte[] deflate(byte[] bytes) {
        try (InputStream in = new DeflaterInputStream(new ByteArrayInputStream(bytes))) {
            return in.readAllBytes();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    private static byte[] inflate(byte[] bytes) throws IOException {
        try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(bytes))) {
            return in.readNBytes(MAX_BYTES);
        }
    }
}
