package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;

/** What a {@link BatchWriter} stores. */
record WriterState(KafkaWriterState kafka, List<Batch> pending) {

    /** The batches follow the connector's own form. Up to release 0.2.0 there was only that, under its own versions. */
    record Serializer(SimpleVersionedSerializer<KafkaWriterState> plain)
            implements SimpleVersionedSerializer<WriterState> {

        private static final int VERSION = 101;

        @Override
        public int getVersion() {
            return VERSION;
        }

        @Override
        public byte[] serialize(WriterState state) throws IOException {
            DataOutputSerializer out = new DataOutputSerializer(256);
            SimpleVersionedSerialization.writeVersionAndSerialize(plain, state.kafka(), out);
            for (Batch batch : state.pending()) {
                out.writeLong(batch.id());
                out.writeLong(batch.checkpoint());
                out.writeLong(batch.firstMs());
                out.writeLong(batch.records());
            }
            return out.getCopyOfBuffer();
        }

        @Override
        public WriterState deserialize(int version, byte[] bytes) throws IOException {
            if (version != VERSION) {
                return new WriterState(plain.deserialize(version, bytes), List.of());
            }
            DataInputDeserializer in = new DataInputDeserializer(bytes);
            KafkaWriterState kafka = SimpleVersionedSerialization.readVersionAndDeSerialize(plain, in);
            List<Batch> pending = new ArrayList<>();
            while (in.available() > 0) {
                pending.add(new Batch(in.readLong(), in.readLong(), in.readLong(), in.readLong()));
            }
            return new WriterState(kafka, pending);
        }
    }
}
