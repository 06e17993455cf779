package io.fleetfix.pipeline.smoothing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Solves the groups that its task reads, and smooths them when the input ends. The drives wait on the task manager's
 * disk. It keeps no state: a task that fails starts again, and gives the same records.
 */
final class GroupOperator extends AbstractStreamOperator<GroupRecord>
        implements OneInputStreamOperator<GroupRecord, GroupRecord>, BoundedOneInput {

    private static final long serialVersionUID = 1;

    private final Settings settings;
    private transient @Nullable Map<Integer, Group> groups;

    GroupOperator(Settings settings) {
        this.settings = settings;
    }

    @Override
    public void open() {
        groups = new TreeMap<>();
    }

    @Override
    public void processElement(StreamRecord<GroupRecord> element) throws IOException {
        GroupRecord record = element.getValue();
        Group group = requireNonNull(groups).get(record.group());
        if (group == null) {
            group = new Group(record.group());
            groups.put(record.group(), group);
        }
        if (record.sequence() != group.inputs++) {
            throw new IOException("the broker has deleted part of the input before it was read");
        }
        group.run.accept(record.input());
    }

    @Override
    public void endInput() throws IOException {
        for (Group group : requireNonNull(groups).values()) {
            group.run.finish();
            group.smoothing.smooth(group::smoothed, share -> {});
            group.emit(GroupRecord.Kind.END, "", new byte[0]);
        }
    }

    @Override
    public void close() throws Exception {
        List<AutoCloseable> parts = new ArrayList<>();
        if (groups != null) {
            groups.values().forEach(group -> parts.add(group.smoothing));
        }
        parts.add(super::close);
        IOUtils.closeAll(parts);
    }

    private final class Group implements SmoothedResults {
        private final int index;
        private final SmoothingRun smoothing;
        private final LocalRun run;
        private long inputs;
        private long results;

        Group(int index) throws IOException {
            this.index = index;
            smoothing = new SmoothingRun(
                    settings,
                    getContainingTask()
                            .getEnvironment()
                            .getTaskManagerInfo()
                            .getTmpWorkingDirectory()
                            .toPath());
            run = smoothing.live(this);
        }

        @Override
        public void solution(Solution solution) {
            emit(GroupRecord.Kind.SOLUTION, "", Codec.of(Solution.class).toSingleObject(solution));
        }

        @Override
        public void smoothed(Solution solution) {
            emit(GroupRecord.Kind.SMOOTHED, "", Codec.of(Solution.class).toSingleObject(solution));
        }

        @Override
        public void alert(Alert alert) {
            emit(GroupRecord.Kind.ALERT, "", Codec.of(Alert.class).toSingleObject(alert));
        }

        @Override
        public void reject(String key, String reason) {
            emit(GroupRecord.Kind.REJECT, key, reason.getBytes(UTF_8));
        }

        void emit(GroupRecord.Kind kind, String key, byte[] value) {
            output.collect(new StreamRecord<>(new GroupRecord(index, results++, kind, key, 0, value)));
        }
    }
}
