package io.fleetfix.positioning.estimation.code.model;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.sky.SignalResiduals;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PhaseMemoryTest {
    private static final Vector3 SIGHT = new Vector3(0.6, 0, -0.8);
    private static final long EPHEMERIS_GPS_NS = GpsTime.ofWeek(2300, 7200);

    private final PhaseMemory memory = PhaseMemory.of(
            List.of(
                    phase("G07", "1C", 50, 100, false, 0),
                    phase("E03", "1C", 20, 100, false, 0),
                    phase("G09", "1C", Double.NaN, 0, false, 0)),
            new PhaseMemory.Changes(new double[3], new float[3]),
            new Vector3(2, 0, 0));

    @Test
    void aChangeIsCountedFromWhereTheLastEpochWasEstimated() {
        assertThat(memory.changes(
                                List.of(phase("E03", "1C", 21.5, 101, false, 0), phase("G07", "1C", 51, 101, false, 0)),
                                1)
                        .changesM())
                .containsExactly(new double[] {0.3, -0.2}, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({
        "lost lock,G07,1C,0,false,0,1",
        "relocked within a gap,G07,1C,4,false,0,10",
        "half cycle,G07,1C,101,true,0,1",
        "another tracking mode,G07,1L,101,false,0,1",
        "another band,G07,2C,101,false,0,1",
        "another ephemeris,G07,1C,101,false,7200,1",
        "no phase before,G09,1C,101,false,0,1",
        "not seen before,G10,1C,101,false,0,1"
    })
    void aBrokenArcGivesNoChange(
            String cause, String satellite, String signal, double lockS, boolean half, int newerS, double elapsedS) {
        assertThat(memory.changes(List.of(phase(satellite, signal, 51, lockS, half, newerS)), elapsedS)
                        .changesM()[0])
                .as(cause)
                .isNaN();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.512, Double.NaN})
    void aLockTimeThatIsRoundedDownOrUnknownIsNoSlip(double lockS) {
        assertThat(memory.changes(List.of(phase("G07", "1C", 51, lockS, false, 0)), 1)
                        .changesM()[0])
                .isCloseTo(-0.2, within(1e-12));
    }

    /** The delay on L1 grows by 2 cm a second, so in ten minutes it would take the track 12 m astray. */
    @Test
    void aFastIonosphereIsTakenOutOfTheChanges() {
        PhaseMemory last = PhaseMemory.EMPTY;
        double sumM = 0;
        for (int second = 0; second <= 600; second++) {
            List<SignalResiduals> ranges = List.of(
                    phase("G07", "1C", -0.02 * second, 900, false, 0),
                    phase("G07", "2L", -0.02 * 1.65 * second, 900, false, 0));
            PhaseMemory.Changes changes = last.changes(ranges, 1);
            sumM += second == 0 ? 0 : changes.changesM()[0];
            last = PhaseMemory.of(ranges, changes, Vector3.ZERO);
        }
        assertThat(sumM).isBetween(-1.5, 0.0);
    }

    private static SignalResiduals phase(
            String satellite, String signal, double phaseM, double lockS, boolean half, int newerS) {
        Observation observation = new Observation(Satellite.parse(satellite), signal, 2e7, 1e8, 0, 45, lockS, half);
        return new SignalResiduals(
                observation,
                SIGHT,
                0,
                0,
                phaseM,
                EPHEMERIS_GPS_NS + newerS * NS_PER_S,
                false,
                false,
                0,
                0,
                signal.startsWith("2") ? 1.65 : 1,
                0);
    }
}
