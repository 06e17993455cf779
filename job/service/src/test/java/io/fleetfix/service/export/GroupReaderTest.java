package io.fleetfix.service.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.pipeline.smoothing.GroupRecord;
import io.fleetfix.pipeline.smoothing.SmoothedResults;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class GroupReaderTest implements SmoothedResults {

    private final List<Object> seen = new ArrayList<>();
    private final GroupReader reader = new GroupReader(List.of(this, this));

    @Test
    void whatARestartedTaskGivesAgainCountsOnce() throws IOException {
        for (int sequence : new int[] {0, 1, 0, 2, 1, 2, 3, 0, 3}) {
            reader.accept(record(0, sequence, sequence == 3 ? GroupRecord.Kind.END : GroupRecord.Kind.REJECT));
        }
        assertThat(seen).containsExactly("0", "1", "2");
        assertThat(reader.hasAll()).isFalse();

        reader.accept(record(1, 0, GroupRecord.Kind.END));
        assertThat(reader.hasAll()).isTrue();
    }

    @Test
    void aGapIsRefused() {
        assertThatThrownBy(() -> reader.accept(record(0, 1, GroupRecord.Kind.END)))
                .hasMessageContaining("deleted");
    }

    private static GroupRecord record(int group, int sequence, GroupRecord.Kind kind) {
        return new GroupRecord(group, sequence, kind, "" + sequence, 0, new byte[0]);
    }

    @Override
    public void reject(String key, String reason) {
        seen.add(key);
    }

    @Override
    public void solution(Solution solution) {
        seen.add(solution);
    }

    @Override
    public void smoothed(Solution solution) {
        seen.add(solution);
    }

    @Override
    public void alert(Alert alert) {
        seen.add(alert);
    }
}
