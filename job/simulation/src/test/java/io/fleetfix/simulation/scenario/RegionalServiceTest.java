package io.fleetfix.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Drives over the borders of a regional service, which no recording does. */
class RegionalServiceTest {
    private static final int SECONDS = 75;

    /** The areas meet at 11.6° east, and the eastern one ends at 12.5°. */
    private static final double BORDER_DEG = 11.6;

    private static final double EDGE_DEG = 12.5;

    private final Simulation simulation = new Simulation(0, SECONDS, 1, 1).withRegionalAtmosphere();

    @Test
    void crossingIntoAnotherAreaKeepsTheFix() {
        List<Solution> solutions = driveEastOver(BORDER_DEG);
        assertThat(solutions.subList(5, SECONDS)).allSatisfy(solution -> {
            assertThat(solution.carrier()).isEqualTo(Carrier.FIXED);
            assertThat(errorM(solution)).isLessThan(0.1);
        });
    }

    @Test
    void outsideTheGridTheStreamServesAsGlobalSsr() {
        List<Solution> solutions = driveEastOver(EDGE_DEG);
        assertThat(solutions.get(20).carrier()).isEqualTo(Carrier.FIXED);
        assertThat(solutions.subList(5, SECONDS)).allSatisfy(solution -> {
            assertThat(solution.mode()).isEqualTo(Mode.PPP);
            assertThat(errorM(solution)).isLessThan(0.3);
        });
    }

    /** At 30 m/s, from about 35 s before the meridian. */
    private List<Solution> driveEastOver(double lonDeg) {
        Vector3 startEcefM =
                LocalFrame.at(Geodetic.ofDegrees(48.1, lonDeg, 560).ecefM()).positionEcefM(new Vector3(0, -1000, 0));
        List<Input> inputs = new ArrayList<>();
        simulation
                .withVehicle("car", startEcefM, new Vector3(0, 30, 0))
                .inputs()
                .forEachRemaining(inputs::add);
        List<Solution> solutions = Outcome.of(inputs).solutions;
        assertThat(solutions.get(20).lonDeg()).isLessThan(lonDeg);
        assertThat(solutions.get(SECONDS - 20).lonDeg()).isGreaterThan(lonDeg);
        return solutions;
    }

    private double errorM(Solution solution) {
        return Outcome.position(solution)
                .minus(simulation.truthEcefM("car", solution.gpsNs()))
                .norm();
    }
}
