package io.fleetfix.cli;

import static java.lang.Math.max;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StateSizeTest {
    /** The open skies fill the cap on states, and their antennas stand still, which takes three more. */
    @ParameterizedTest
    @EnumSource(names = {"TST", "NAGOYA", "LAOS", "KAMAKURA_CLAS", "FUJISAWA"})
    void aVehiclesStateStaysWithinItsBudget(Drive drive) {
        LocalRun run = new LocalRun(drive.settings("auto"), new Outcome());
        Codec<VehicleSlot> codec = Codec.of(VehicleSlot.class);
        int mostBytes = 0;
        for (Input input : drive.inputs()) {
            run.accept(input);
            for (TimelineState state : run.states()) {
                mostBytes = max(mostBytes, codec.toBare(new VehicleSlot(state, TokenBucket.UNUSED, 0, 0, 0)).length);
            }
        }
        assertThat(mostBytes).isBetween(2000, 32 * 1024);
    }
}
