package io.fleetfix.simulation;

import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.sky.Sightline;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SimulationTest {

    /** One double difference of phase less that of the true ranges. */
    private record Difference(String signal, int second, double cycles, double lockTimeS) {}

    @Test
    void doubleDifferencesAgainstTheBaseAreWholeCyclesAndNotZero() {
        List<Difference> differences = differences(new Simulation(1, 0, 1, 1).withSlips(0), 60);

        assertThat(differences).hasSizeGreaterThan(1000);
        assertThat(differences).allMatch(one -> abs(one.cycles() - rint(one.cycles())) < 0.2);
        assertThat(differences.stream()
                        .mapToDouble(one -> abs(one.cycles()))
                        .average()
                        .orElseThrow())
                .isGreaterThan(100);
    }

    @Test
    void someSlipsAreFlaggedAndSomeAreNot() {
        assertThat(lockTimesAtSlips(new Simulation(1, 0, 1, 1).withSlips(60)))
                .anyMatch(lockTimeS -> lockTimeS == 0)
                .anyMatch(lockTimeS -> lockTimeS > 10);
        assertThat(lockTimesAtSlips(new Simulation(1, 0, 1, 1).withSlips(0))).isEmpty();
    }

    @Test
    void navigationPagesAloneGiveTheOrbitsOfAllThreeSystems() {
        Simulation simulation = new Simulation(1, 40, 1, 1).withNavigationPages();
        List<Ephemeris> heard = new ArrayList<>();
        StreamDecoder decoder = new StreamDecoder(StreamState.NEW, new StreamDecoder.Listener() {
            @Override
            public void epoch(Station station, Epoch epoch) {
                assertThat(epoch.observations()).hasSize(60);
            }

            @Override
            public void corrections(String provider, List<Correction> corrections) {
                corrections.forEach(one -> heard.add((Ephemeris) one));
            }

            @Override
            public void damaged(byte[] bytes, String reason) {
                throw new AssertionError(reason);
            }
        });
        Map<Satellite, Ephemeris> sent = new HashMap<>();
        simulation.inputs().forEachRemaining(input -> {
            if (input.payload() instanceof Payload.Bytes piece) {
                decoder.feed(piece.bytes(), Simulation.START_GPS_NS);
            } else if (input.payload() instanceof Payload.Corrections corrections) {
                corrections.items().stream()
                        .filter(Ephemeris.class::isInstance)
                        .map(Ephemeris.class::cast)
                        .forEach(one -> sent.put(one.satellite(), one));
            }
        });

        assertThat(heard.stream().map(Ephemeris::satellite).distinct()).hasSizeGreaterThanOrEqualTo(30);
        assertThat(heard).allSatisfy(one -> {
            Ephemeris.Sample expected = sent.get(one.satellite()).at(Simulation.START_GPS_NS);
            Ephemeris.Sample actual = one.at(Simulation.START_GPS_NS);
            assertThat(actual.positionEcefM().minus(expected.positionEcefM()).norm()
                            + abs(actual.clockM() - expected.clockM()))
                    .as("%s", one.satellite())
                    .isLessThan(0.2);
        });
    }

    private static List<Double> lockTimesAtSlips(Simulation simulation) {
        Map<String, Difference> last = new HashMap<>();
        List<Double> lockTimesS = new ArrayList<>();
        for (Difference now : differences(simulation, 60)) {
            Difference before = last.put(now.signal(), now);
            if (before != null && before.second() == now.second() - 1 && abs(now.cycles() - before.cycles()) > 0.5) {
                lockTimesS.add(now.lockTimeS());
            }
        }
        return lockTimesS;
    }

    /** The pivot of each system and band is its strongest signal, and a difference is named after both signals. */
    private static List<Difference> differences(Simulation simulation, int seconds) {
        simulation.withBase().withDecodedEpochs();
        Map<Satellite, Ephemeris> ephemerides = new HashMap<>();
        List<Difference> differences = new ArrayList<>();
        for (int second = 0; second < seconds; second++) {
            Map<String, Double> baseCycles = new HashMap<>();
            for (Input input : simulation.at(second)) {
                if (input.payload() instanceof Payload.Corrections corrections) {
                    for (Correction item : corrections.items()) {
                        if (item instanceof Ephemeris ephemeris) {
                            ephemerides.put(ephemeris.satellite(), ephemeris);
                        } else if (item instanceof BaseEpoch base) {
                            baseCycles = residualCycles(base.epoch(), base.antennaEcefM(), ephemerides);
                        }
                    }
                } else if (input.payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                    Vector3 truthM = simulation.truthEcefM("car-1", Simulation.START_GPS_NS + GpsTime.nanos(second));
                    Map<String, Double> singles = residualCycles(upload.epoch(), truthM, ephemerides);
                    baseCycles.forEach((name, cycles) -> singles.computeIfPresent(name, (any, own) -> own - cycles));
                    differences.addAll(againstPivots(upload.epoch(), singles, second));
                }
            }
        }
        return differences;
    }

    private static List<Difference> againstPivots(Epoch epoch, Map<String, Double> singles, int second) {
        Map<Integer, Observation> pivots = new HashMap<>();
        List<Difference> differences = new ArrayList<>();
        epoch.observations().stream()
                .filter(one -> singles.containsKey(name(one)))
                .sorted((a, b) -> Double.compare(b.cn0DbHz(), a.cn0DbHz()))
                .forEach(one -> {
                    Observation pivot = pivots.putIfAbsent(Signals.clockGroup(one.satellite(), one.band()), one);
                    if (pivot != null) {
                        differences.add(new Difference(
                                name(one) + name(pivot),
                                second,
                                singles.get(name(one)) - singles.get(name(pivot)),
                                Math.min(one.lockTimeS(), pivot.lockTimeS())));
                    }
                });
        return differences;
    }

    private static Map<String, Double> residualCycles(Epoch epoch, Vector3 ecefM, Map<Satellite, Ephemeris> orbits) {
        LocalFrame here = LocalFrame.at(ecefM);
        Map<String, Double> cycles = new HashMap<>();
        for (Observation one : epoch.observations()) {
            Sightline line =
                    Sightline.of(new OrbitCache(), orbits.get(one.satellite()), epoch.gpsNs(), one.codeM(), ecefM);
            double sinElevation = -here.down().dot(line.sightEcef());
            double rangeM = line.rangeM()
                    + Troposphere.zenithDelayM(here.place(), epoch.gpsNs()) * Troposphere.slant(sinElevation);
            double hz = Signals.frequencyHz(one.satellite().constellation(), one.band(), 0);
            if (sinElevation > 0.25 && !Double.isNaN(one.phaseCycles())) {
                cycles.put(name(one), one.phaseCycles() - rangeM * hz / SPEED_OF_LIGHT_M_PER_S);
            }
        }
        return cycles;
    }

    private static String name(Observation one) {
        return one.satellite() + one.signal();
    }
}
