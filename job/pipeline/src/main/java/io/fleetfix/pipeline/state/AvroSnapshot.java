package io.fleetfix.pipeline.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Dispatch;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.join.fleet.FleetMonitor;
import io.fleetfix.positioning.join.fleet.PeerMonitor;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Stores the writer's schema in each savepoint, so that a later release reads it by Avro's rules of resolution. */
public final class AvroSnapshot<T> implements TypeSerializerSnapshot<T> {
    private static final int VERSION = 1;

    /** A savepoint names its type by the schema, so that the Java classes are free to move. */
    public static final List<Class<?>> STORED = List.of(
            Arrival.class,
            Block.class,
            Dispatch.class,
            CorrectionStage.StageState.class,
            VehicleSlot.class,
            FleetMonitor.Window.class,
            FleetMonitor.Raised.class,
            PeerMonitor.PeerState.class);

    private @Nullable Class<T> type;
    private @Nullable Schema schema;

    /** For Flink, which then calls {@link #readSnapshot}. */
    public AvroSnapshot() {}

    AvroSnapshot(Class<T> type, Schema schema) {
        this.type = type;
        this.schema = schema;
    }

    @Override
    public int getCurrentVersion() {
        return VERSION;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
        byte[] text = String.valueOf(schema).getBytes(UTF_8);
        out.writeInt(text.length);
        out.write(text);
    }

    @Override
    @SuppressWarnings("unchecked") // The schema's name decides the type.
    public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
        if (version != VERSION) {
            throw new IOException("the state has format version " + version + ", and this release reads " + VERSION);
        }
        byte[] text = new byte[in.readInt()];
        in.readFully(text);
        Schema written = new Schema.Parser().parse(new String(text, UTF_8));
        schema = written;
        type = (Class<T>) STORED.stream()
                .filter(stored -> stored.getSimpleName().equals(written.getName()))
                .findFirst()
                .orElseThrow(() -> new IOException("the state holds an unknown type, " + written.getName()));
    }

    @Override
    public TypeSerializer<T> restoreSerializer() {
        Class<T> known = requireNonNull(type);
        return new AvroSerializer<>(known, Codec.of(known).schema().equals(schema) ? null : schema);
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(TypeSerializerSnapshot<T> earlier) {
        if (!(earlier instanceof AvroSnapshot<T> old)) {
            return TypeSerializerSchemaCompatibility.incompatible();
        }
        if (Objects.equals(schema, old.schema)) {
            return TypeSerializerSchemaCompatibility.compatibleAsIs();
        }
        return SchemaCompatibility.checkReaderWriterCompatibility(schema, old.schema)
                                .getType()
                        == SchemaCompatibility.SchemaCompatibilityType.COMPATIBLE
                ? TypeSerializerSchemaCompatibility.compatibleAfterMigration()
                : TypeSerializerSchemaCompatibility.incompatible();
    }
}
