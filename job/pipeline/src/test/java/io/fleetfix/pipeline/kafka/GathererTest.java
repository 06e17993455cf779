package io.fleetfix.pipeline.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.streaming.runtime.tasks.TestProcessingTimeService;
import org.junit.jupiter.api.Test;

class GathererTest {
    private final TestProcessingTimeService time = new TestProcessingTimeService();
    private final List<String> sent = new ArrayList<>();
    private final Gatherer<String> gatherer = new Gatherer<>(time, sent::add);

    @Test
    void lateRecordsGoTogetherEvenIfNoMoreCome() throws Exception {
        time.setCurrentTime(1000);
        gatherer.add("first", 500L);
        time.setCurrentTime(1050);
        gatherer.add("second", 600L);
        assertThat(sent).isEmpty();

        time.setCurrentTime(1000 + Gatherer.LATE_MS);
        assertThat(sent).containsExactly("first", "second");
    }

    @Test
    void aTimelyRecordNeitherWaitsNorOvertakes() throws Exception {
        time.setCurrentTime(1000);
        gatherer.add("late", 500L);
        gatherer.add("timely", 990L);

        assertThat(sent).containsExactly("late", "timely");
    }
}
