package io.fleetfix.positioning.join.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SolutionBuilder;
import io.fleetfix.positioning.testing.Collected;
import java.util.List;
import org.junit.jupiter.api.Test;

class SuspectsTest {
    private final Suspects suspects = new Suspects();

    @Test
    void oneVehicleSufficesOnlyWhileItIsTheOnlyOne() {
        corrected("a");
        tell("a", AlertKind.CORRECTION_FAULT, Alert.State.RAISED);
        assertThat(suspects.satellites()).containsExactly(Collected.G05);
        corrected("b");
        assertThat(suspects.satellites()).isEmpty();
        tell("b", AlertKind.CORRECTION_FAULT, Alert.State.RAISED);
        assertThat(suspects.satellites()).containsExactly(Collected.G05);
        tell("a", AlertKind.VEHICLE_SILENT, Alert.State.RAISED);
        tell("b", AlertKind.CORRECTION_FAULT, Alert.State.CLEARED);
        assertThat(suspects.satellites()).isEmpty();
        tell("fleet", AlertKind.FLEET_SATELLITE_FAULT, Alert.State.RAISED);
        assertThat(suspects.satellites()).containsExactly(Collected.G05);
    }

    private void corrected(String vehicle) {
        suspects.solution(
                new SolutionBuilder(vehicle, 0, 0).position(Mode.PPP, 0, 0, 0).build());
    }

    private void tell(String vehicle, AlertKind kind, Alert.State state) {
        suspects.alert(new Finding(kind, List.of(Collected.G05), 0, 0, "").ofVehicle(vehicle, state, 1));
    }
}
