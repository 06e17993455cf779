package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** A place in a partition, with the latest time of the records before it. */
final class TimedSplit extends KafkaPartitionSplit {
    /** The time of a partition of which nothing has been read. */
    static final long NEVER = Long.MIN_VALUE;

    private final long latestMs;

    TimedSplit(KafkaPartitionSplit split, long latestMs) {
        super(
                split.getTopicPartition(),
                split.getStartingOffset(),
                split.getStoppingOffset().orElse(NO_STOPPING_OFFSET));
        this.latestMs = latestMs;
    }

    /** The enumerator's own splits have no time. */
    static long latestMs(KafkaPartitionSplit split) {
        return split instanceof TimedSplit timed ? timed.latestMs : NEVER;
    }

    /** The time in eight bytes, and then the connector's form of the split with its own version. */
    static final class Serializer implements SimpleVersionedSerializer<KafkaPartitionSplit> {
        private static final int VERSION = 1;

        private final KafkaPartitionSplitSerializer plain = new KafkaPartitionSplitSerializer();

        @Override
        public int getVersion() {
            return VERSION;
        }

        @Override
        public byte[] serialize(KafkaPartitionSplit split) throws IOException {
            byte[] place = SimpleVersionedSerialization.writeVersionAndSerialize(plain, split);
            return ByteBuffer.allocate(Long.BYTES + place.length)
                    .putLong(latestMs(split))
                    .put(place)
                    .array();
        }

        @Override
        public KafkaPartitionSplit deserialize(int version, byte[] bytes) throws IOException {
            if (version != VERSION) {
                throw new IOException("The savepoint has partitions in version " + version
                        + ", and this release reads version " + VERSION);
            }
            return new TimedSplit(
                    SimpleVersionedSerialization.readVersionAndDeSerialize(
                            plain, Arrays.copyOfRange(bytes, Long.BYTES, bytes.length)),
                    ByteBuffer.wrap(bytes).getLong());
        }
    }
}
