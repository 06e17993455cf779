package io.fleetfix.analysis.study;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.analysis.report.Truth;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.Simulation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What the street and the outlier study do to a drive. */
class MadeFaultsTest {
    private static final int SECONDS = 400;
    private static final List<Input> DRIVE = new ArrayList<>();
    private static final Truth TRUTH = new Truth(Path.of("truth"), new TreeMap<>());

    /** One signal, and what became of it; null if it was lost. */
    private record Change(int second, Observation before, Observation after) {
        double extraM() {
            return after.codeM() - before.codeM();
        }

        /** What the phase gained beyond the code's extra path. */
        double slipCycles() {
            double hz = Signals.frequencyHz(before.satellite().constellation(), before.band(), 0);
            return after.phaseCycles() - before.phaseCycles() - extraM() * hz / SPEED_OF_LIGHT_M_PER_S;
        }
    }

    @BeforeAll
    static void simulate() {
        Simulation simulation = new Simulation(1, SECONDS, 1, 1).withoutSsr().withDecodedEpochs();
        simulation.inputs().forEachRemaining(DRIVE::add);
        for (int second = 0; second < SECONDS; second++) {
            TRUTH.places().put(gpsNs(second), Geodetic.of(simulation.truthEcefM("car-1", gpsNs(second))));
        }
    }

    @Test
    void wallsSpareWhatIsHighOrAlongTheHeadingAndSpoilWhatIsLowBesideIt() {
        Map<Satellite, Ephemeris> orbits = new HashMap<>();
        Drives.corrections(DRIVE).forEach(item -> orbits.put(((Ephemeris) item).satellite(), (Ephemeris) item));
        List<Epoch> epochs = Drives.epochs(Street.over(DRIVE, TRUTH, 50, 1));
        int spared = 0;
        int spoiled = 0;
        for (Change one : changes(epochs)) {
            if (one.second() == 0 || epochs.get(one.second()).observations().isEmpty()) {
                continue;
            }
            LocalFrame here =
                    LocalFrame.at(TRUTH.places().get(gpsNs(one.second())).ecefM());
            Vector3 back = here.offsetNedM(
                            TRUTH.places().get(gpsNs(one.second() - 1)).ecefM())
                    .unit();
            Vector3 sight = here.offsetNedM(
                    orbits.get(one.before().satellite()).at(gpsNs(one.second())).positionEcefM());
            double acrossDeg =
                    Math.toDegrees(Math.atan2(-sight.z(), abs(back.cross(sight).z())));
            boolean clear = one.after() != null && one.extraM() == 0;
            assertThat(clear ? acrossDeg > 19.9 : acrossDeg < 50.1)
                    .as("%s at %.1f°", one, acrossDeg)
                    .isTrue();
            spared += clear ? 1 : 0;
            spoiled += clear ? 0 : 1;
        }
        assertThat(spoiled).isBetween(spared / 5, spared);
    }

    @Test
    void aReflectionLengthensCodeAndPhaseAlikeAndWeakensTheSignal() {
        assertThat(changes(Drives.epochs(Street.over(DRIVE, TRUTH, 50, 1))))
                .filteredOn(one -> one.after() != null && one.extraM() != 0 && !Double.isNaN(one.slipCycles()))
                .hasSizeGreaterThan(1000)
                .allMatch(one -> one.extraM() > 1.9 && one.extraM() < 53.1)
                .allMatch(one -> abs(one.slipCycles() - rint(one.slipCycles())) < 1e-3)
                .allMatch(one -> one.after().cn0DbHz() <= one.before().cn0DbHz() - 3);
    }

    @Test
    void phasesSlipWithoutAFlagAndBridgesCutOffTheSky() {
        List<Epoch> epochs = Drives.epochs(Street.over(DRIVE, TRUTH, 0, 2));
        Map<String, Change> last = new HashMap<>();
        int unflagged = 0;
        for (Change now : changes(epochs)) {
            Change before = last.put(now.before().satellite() + now.before().signal(), now);
            if (before != null
                    && before.after() != null
                    && now.after() != null
                    && abs(now.slipCycles() - before.slipCycles()) > 0.5) {
                unflagged += now.after().lockTimeS() > before.after().lockTimeS() ? 1 : 0;
            }
        }
        assertThat(unflagged).isBetween(40, 120);
        assertThat(epochs).filteredOn(epoch -> epoch.observations().isEmpty()).hasSizeBetween(2, 40);
    }

    @Test
    void aStreetDependsOnItsSeedAlone() {
        assertThat(Street.over(DRIVE, TRUTH, 50, 1).equals(Street.over(DRIVE, TRUTH, 50, 1)))
                .isTrue();
        assertThat(Street.over(DRIVE, TRUTH, 50, 1).equals(Street.over(DRIVE, TRUTH, 50, 2)))
                .isFalse();
    }

    @Test
    void outliersFallOnSatellitesInUseAndMoveOnWhenThoseSet() {
        List<Satellite> seen = Drives.epochs(DRIVE).get(200).observations().stream()
                .map(Observation::satellite)
                .distinct()
                .toList();
        NavigableMap<Long, List<Satellite>> inUse =
                new TreeMap<>(Map.of(gpsNs(0), seen.subList(0, 3), gpsNs(SECONDS), seen.subList(3, 6)));
        List<Input> faulty = new Injection("fixed", 2, 20, Double.POSITIVE_INFINITY).addedTo(DRIVE, inUse, 1);

        assertThat(changes(Drives.epochs(faulty)))
                .filteredOn(one -> one.extraM() != 0 && (one.second() == 190 || one.second() == 210))
                .hasSize(2 * 2 * 2)
                .allMatch(one -> Drives.nearest(inUse, gpsNs(one.second()))
                        .contains(one.before().satellite()));
    }

    private static List<Change> changes(List<Epoch> changed) {
        List<Epoch> clean = Drives.epochs(DRIVE);
        List<Change> changes = new ArrayList<>();
        for (int second = 0; second < SECONDS; second++) {
            for (Observation before : clean.get(second).observations()) {
                Observation after = changed.get(second).observations().stream()
                        .filter(one -> one.satellite().equals(before.satellite()) && one.band() == before.band())
                        .findFirst()
                        .orElse(null);
                changes.add(new Change(second, before, after));
            }
        }
        return changes;
    }

    private static long gpsNs(int second) {
        return Simulation.START_GPS_NS + GpsTime.nanos(second);
    }
}
