package io.fleetfix.pipeline.kafka;

import static java.util.Objects.requireNonNull;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.kafka.common.TopicPartition;

/** Reads from a checkpoint where the job's sources would go on. */
public final class StoredOffsets {

    private static final Set<String> SOURCE_UIDS = Set.of("observations", "corrections");

    /** Flink's name for a source's list of splits. Each is a byte array, which follows its length. */
    private static final String SPLITS = "SourceReaderState";

    private StoredOffsets() {}

    public static Map<TopicPartition, Long> of(CheckpointMetadata checkpoint) throws IOException {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        for (OperatorState operator : checkpoint.getOperatorStates()) {
            if (operator.getOperatorUid().filter(SOURCE_UIDS::contains).isPresent()) {
                for (OperatorSubtaskState task : operator.getStates()) {
                    for (OperatorStateHandle state : task.getManagedOperatorState()) {
                        read(state, offsets);
                    }
                }
            }
        }
        return offsets;
    }

    private static void read(OperatorStateHandle state, Map<TopicPartition, Long> offsets) throws IOException {
        try (FSDataInputStream file = state.openInputStream()) {
            DataInputStream in = new DataInputStream(file);
            for (long position : requireNonNull(
                            state.getStateNameToPartitionOffsets().get(SPLITS))
                    .getOffsets()) {
                file.seek(position);
                KafkaPartitionSplit split = SimpleVersionedSerialization.readVersionAndDeSerialize(
                        new TimedSplit.Serializer(), in.readNBytes(in.readInt()));
                offsets.put(split.getTopicPartition(), split.getStartingOffset());
            }
        }
    }
}
