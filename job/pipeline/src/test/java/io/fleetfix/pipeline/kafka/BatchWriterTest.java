package io.fleetfix.pipeline.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.streaming.runtime.tasks.TestProcessingTimeService;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class BatchWriterTest {

    @Test
    @SuppressWarnings("unchecked")
    void aFailedSendFailsTheCheckpointButNotTheClosing() throws Exception {
        List<String> calls = new ArrayList<>();
        var failing =
                (PrecommittingStatefulSinkWriter<ProducerRecord<byte[], byte[]>, KafkaWriterState, KafkaCommittable>)
                        Proxy.newProxyInstance(
                                getClass().getClassLoader(),
                                new Class<?>[] {PrecommittingStatefulSinkWriter.class},
                                (self, method, arguments) -> {
                                    calls.add(method.getName());
                                    throw new IOException("the broker is away");
                                });
        BatchWriter<Long> writer =
                new BatchWriter<>(failing, (value, timestamp) -> null, true, new TestProcessingTimeService());

        assertThatThrownBy(() -> writer.flush(false)).hasMessage("the broker is away");
        writer.close();

        assertThat(calls).containsExactly("flush", "close");
    }
}
