package io.fleetfix.pipeline.kafka;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;

/** A place in a partition, with the partition's clock there. */
final class TimedSplit extends KafkaPartitionSplit {

    final PartitionClock.State clock;

    /** When the alert about the clock was raised; 0 if it is not up. */
    final long faultSinceMs;

    TimedSplit(KafkaPartitionSplit split, long offset, PartitionClock.State clock, long faultSinceMs) {
        super(split.getTopicPartition(), offset, split.getStoppingOffset().orElse(NO_STOPPING_OFFSET));
        this.clock = clock;
        this.faultSinceMs = faultSinceMs;
    }

    /** The enumerator's own splits have no time. */
    static TimedSplit of(KafkaPartitionSplit split) {
        return split instanceof TimedSplit timed
                ? timed
                : new TimedSplit(split, split.getStartingOffset(), PartitionClock.State.NEW, 0);
    }

    /** Four numbers, of which version 1 has the first, and then the connector's form of the split with its own version. */
    static final class Serializer implements SimpleVersionedSerializer<KafkaPartitionSplit> {
        private static final int VERSION = 2;

        private final KafkaPartitionSplitSerializer plain = new KafkaPartitionSplitSerializer();

        @Override
        public int getVersion() {
            return VERSION;
        }

        @Override
        public byte[] serialize(KafkaPartitionSplit split) throws IOException {
            byte[] place = SimpleVersionedSerialization.writeVersionAndSerialize(plain, split);
            TimedSplit timed = of(split);
            return ByteBuffer.allocate(4 * Long.BYTES + place.length)
                    .putLong(timed.clock.latestMs())
                    .putLong(timed.clock.stampMs())
                    .putLong(timed.clock.skewMs())
                    .putLong(timed.faultSinceMs)
                    .put(place)
                    .array();
        }

        @Override
        public KafkaPartitionSplit deserialize(int version, byte[] bytes) throws IOException {
            if (version > VERSION) {
                throw new IOException("The savepoint has partitions in version " + version
                        + ", and this release reads up to version " + VERSION);
            }
            ByteBuffer in = ByteBuffer.wrap(bytes);
            long latestMs = in.getLong();
            PartitionClock.State clock = version == 1
                    ? new PartitionClock.State(latestMs, latestMs, 0)
                    : new PartitionClock.State(latestMs, in.getLong(), in.getLong());
            long faultSinceMs = version == 1 ? 0 : in.getLong();
            KafkaPartitionSplit split = SimpleVersionedSerialization.readVersionAndDeSerialize(
                    plain, Arrays.copyOfRange(bytes, in.position(), bytes.length));
            return new TimedSplit(split, split.getStartingOffset(), clock, faultSinceMs);
        }
    }
}
