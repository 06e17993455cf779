package io.fleetfix.service.export;

import io.fleetfix.pipeline.smoothing.GroupRecord;
import io.fleetfix.pipeline.smoothing.SmoothedResults;
import java.io.IOException;
import java.util.List;

/** Passes on each result of a reprocessing job once, however often its tasks were started. */
final class GroupReader {

    private final List<? extends SmoothedResults> groups;
    private final long[] nextSequences;
    private int ended;

    GroupReader(List<? extends SmoothedResults> groups) {
        this.groups = groups;
        nextSequences = new long[groups.size()];
    }

    void accept(GroupRecord record) throws IOException {
        int group = record.group();
        if (record.sequence() > nextSequences[group]) {
            throw new IOException("the broker has deleted part of the results before they were read");
        }
        if (record.sequence() == nextSequences[group]) {
            nextSequences[group]++;
            record.passTo(groups.get(group));
            ended += record.kind() == GroupRecord.Kind.END ? 1 : 0;
        }
    }

    boolean hasAll() {
        return ended == groups.size();
    }
}
