package io.fleetfix.simulation.scenario;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.simulation.testing.Changes;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Faults;
import io.fleetfix.simulation.testing.Outcome;
import io.fleetfix.simulation.testing.Score;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Recorded drives in which some phases have no integers. The others fix if they are enough, and no fix is wrong. */
class UnfixablePhasesTest {
    /** Kamakura's even satellites alone give four directions, which are too few to check a search. */
    @ParameterizedTest
    @CsvSource({"NAGOYA,0,98", "NAGOYA,1,96", "KAMAKURA_RTK,0,98", "KAMAKURA_RTK,1,0", "KLT,0,20"})
    void aBaseFlagsTheHalfCyclesOfEveryOtherSatellite(Drive drive, int parity, double leastFixedPercent) {
        List<Input> inputs = Changes.changingBase(
                drive.inputs(),
                "",
                base -> new BaseEpoch(
                        base.antennaEcefM(),
                        Outcome.changingSignals(
                                base.epoch(), one -> one.satellite().number() % 2 == parity ? unresolved(one) : one),
                        base.stationId(),
                        base.antennaType()));
        assertFixedAndNeverWrong(inputs, drive, leastFixedPercent);
    }

    /** The river has too few GPS satellites to fix without GLONASS, and so to learn its bias. */
    @ParameterizedTest
    @CsvSource({"ESTATE,0.01,97", "ESTATE,-0.025,97", "KLT,0.02,72", "RIVER,0.01,0", "RIVER,0.02,0", "RIVER,0.03,0"})
    void glonassHasAnotherMakesBiasBetweenChannels(Drive drive, double perChannelM, double leastFixedPercent) {
        List<Input> inputs = drive.inputs();
        Map<Satellite, Integer> channels = new HashMap<>();
        for (Input input : inputs) {
            if (input.payload() instanceof Payload.Corrections corrections) {
                corrections.items().stream()
                        .filter(GlonassEphemeris.class::isInstance)
                        .map(GlonassEphemeris.class::cast)
                        .forEach(ephemeris -> channels.put(ephemeris.satellite(), ephemeris.channel()));
            }
        }
        assertThat(channels).isNotEmpty();
        List<Input> biased = Outcome.changingEpochs(
                inputs,
                epoch -> Outcome.changingSignals(
                        epoch, one -> biased(one, channels.getOrDefault(one.satellite(), 0), perChannelM)));
        assertFixedAndNeverWrong(biased, drive, leastFixedPercent);
    }

    /** Half of the flagged phases really are off. */
    private static Observation unresolved(Observation one) {
        return new Observation(
                one.satellite(),
                one.signal(),
                one.codeM(),
                one.phaseCycles() + (one.satellite().number() % 4 < 2 ? 0.5 : 0),
                one.dopplerHz(),
                one.cn0DbHz(),
                one.lockTimeS(),
                true);
    }

    private static Observation biased(Observation one, int channel, double perChannelM) {
        if (channel == 0) {
            return one;
        }
        double cyclesPerM = Signals.frequencyHz(Constellation.GLONASS, one.band(), channel) / SPEED_OF_LIGHT_M_PER_S;
        return Outcome.measured(
                one,
                one.codeM(),
                one.phaseCycles() + channel * perChannelM * cyclesPerM,
                one.dopplerHz(),
                one.cn0DbHz());
    }

    private static void assertFixedAndNeverWrong(List<Input> inputs, Drive drive, double leastFixedPercent) {
        Score score = Score.of(Outcome.of(inputs), drive.truth());
        assertThat(score.fixedPercent()).isGreaterThanOrEqualTo(leastFixedPercent);
        assertThat(score.wrongFixPercent()).isZero();
        assertThat(score.misses()).allMatch(Faults::isBounded);
    }
}
