package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class StateSizeTest {
    @Test
    void theFiltersStateStaysWithinItsBudget() {
        CorrectionStore store = new CorrectionStore(Settings.DEFAULT);
        Timeline timeline = new Timeline(Settings.DEFAULT, store);
        Outcome ignored = new Outcome();
        TimelineState state = null;
        List<Integer> sizes = new ArrayList<>();
        for (Input input : Drive.TST.inputs()) {
            if (input.payload() instanceof Payload.Corrections corrections) {
                store.add(new Block(0, input.key(), input.receivedAtMs(), corrections.items()));
            } else {
                state = timeline.accept("car", state, input.receivedAtMs(), input.payload(), ignored);
                sizes.add(
                        Codec.of(VehicleSlot.class).toBare(new VehicleSlot(state, TokenBucket.UNUSED, 0, 0, 0)).length);
            }
        }
        assertThat(Collections.max(sizes)).isBetween(2000, 32 * 1024);
    }
}
