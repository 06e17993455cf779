package io.fleetfix.simulation.scenario;

import static java.lang.Math.max;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Score;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Recordings of antennas that stood, changed into ones that move too slowly for a single step to show it. */
class StandstillTest {
    @ParameterizedTest
    @CsvSource({
        "UCR, 0.0001, 0",
        "UCR, 0.0002, 600",
        "AIRA, 0.0005, 0",
        "HAS, 0.0005, 0",
        "HAS, 0.005, 300",
        "EBRE, 0.0007, 1200",
        "NAGOYA, 0.001, 60",
        "BAYAREA_SPARTN, 0.0005, 300"
    })
    void aCreepIsFollowedOrBounded(Drive drive, double eastMPerS, int afterS) {
        NavigableMap<Double, Vector3> standing = drive.truth();
        double fromTow = standing.firstKey() + afterS;
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        standing.forEach((tow, ecefM) -> truth.put(
                tow, LocalFrame.at(ecefM).positionEcefM(new Vector3(0, eastMPerS * max(0, tow - fromTow), 0))));
        List<Input> creeping = new Faults(drive.inputs(), standing).walkingEast(any -> true, eastMPerS, fromTow, true);

        Score score = Score.of(Outcome.of(creeping, drive.settings("auto")), truth);

        assertThat(score.misses()).hasSizeGreaterThan(truth.size() * 9 / 10).allMatch(Faults::isBounded);
        assertThat(score.wrongFixPercent()).isZero();
    }
}
