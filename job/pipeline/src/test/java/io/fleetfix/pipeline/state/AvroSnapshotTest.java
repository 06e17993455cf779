package io.fleetfix.pipeline.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.positioning.join.fleet.FleetMonitor;
import java.io.IOException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;

class AvroSnapshotTest {
    private final TypeSerializerSnapshot<FleetMonitor.Raised> current =
            new AvroSerializer<>(FleetMonitor.Raised.class, null).snapshotConfiguration();

    @Test
    void stateWrittenWithAnotherSchemaIsMigrated() throws IOException {
        Schema earlier = SchemaBuilder.record("Raised")
                .namespace("io.fleetfix.schemas.state")
                .fields()
                .requiredBoolean("gone")
                .requiredInt("clear_at_ms")
                .endRecord();
        DataOutputSerializer out = new DataOutputSerializer(64);
        TypeSerializerSnapshot.writeVersionedSnapshot(out, new AvroSnapshot<>(FleetMonitor.Raised.class, earlier));
        out.writeInt(2);
        out.write(new byte[] {1, 84});

        DataInputDeserializer in = new DataInputDeserializer(out.getCopyOfBuffer());
        TypeSerializerSnapshot<FleetMonitor.Raised> restored =
                TypeSerializerSnapshot.readVersionedSnapshot(in, getClass().getClassLoader());
        assertThat(current.resolveSchemaCompatibility(restored).isCompatibleAfterMigration())
                .isTrue();
        assertThat(restored.restoreSerializer().deserialize(in)).isEqualTo(new FleetMonitor.Raised(42));
    }

    @Test
    void anUnknownVersionFailsWithBothNumbers() {
        assertThatThrownBy(() -> current.readSnapshot(9, new DataInputDeserializer(), null))
                .hasMessage("the state has format version 9, and this release reads 1");
    }
}
