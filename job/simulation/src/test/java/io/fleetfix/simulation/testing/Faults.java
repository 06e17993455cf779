package io.fleetfix.simulation.testing;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static io.fleetfix.positioning.gnss.Physics.SPEED_OF_LIGHT_M_PER_S;
import static java.lang.Math.toRadians;
import static java.lang.StrictMath.cos;
import static java.lang.StrictMath.sin;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/** One drive with its true positions, and faults to add to its measurements. */
public final class Faults {
    public static final Settings CODE_ONLY = Settings.parse("carrier = off");

    public final List<Input> inputs;
    public final NavigableMap<Double, Vector3> truth;
    private final Map<String, NavigableMap<Double, Vector3>> sightsNed = new HashMap<>();

    /** How much longer a signal's range is at this time of week, and how fast its Doppler says that this grows. */
    public interface Fault {
        Lengthening of(Satellite satellite, Vector3 sightNed, double tow);
    }

    /** What a fault adds to a range and to its rate. */
    public record Lengthening(double metres, double mPerS) {
        public static final Lengthening NONE = new Lengthening(0, 0);
    }

    public Faults(List<Input> inputs, NavigableMap<Double, Vector3> truth) {
        this.inputs = inputs;
        this.truth = truth;
        for (Solution solution : Outcome.of(inputs, CODE_ONLY.with("explain", "true")).solutions) {
            for (SignalReport signal : solution.signals()) {
                double azimuth = toRadians(signal.azimuthDeg());
                double elevation = toRadians(signal.elevationDeg());
                if (!Double.isNaN(azimuth)) {
                    sightsNed
                            .computeIfAbsent(signal.satellite(), any -> new TreeMap<>())
                            .put(
                                    solution.gpsTow(),
                                    new Vector3(
                                            cos(azimuth) * cos(elevation),
                                            sin(azimuth) * cos(elevation),
                                            -sin(elevation)));
                }
            }
        }
    }

    /** The first car of a simulation. */
    public static Faults of(Simulation simulation) {
        List<Input> inputs = new ArrayList<>();
        simulation.withDecodedEpochs().inputs().forEachRemaining(inputs::add);
        NavigableMap<Double, Vector3> truth = new TreeMap<>();
        long lastMs = inputs.get(inputs.size() - 1).receivedAtMs();
        for (long gpsNs = Simulation.START_GPS_NS; GpsTime.toUnixMs(gpsNs) < lastMs; gpsNs += NS_PER_S) {
            truth.put(GpsTime.secondsOfWeek(gpsNs), simulation.truthEcefM("car-1", gpsNs));
        }
        return new Faults(inputs, truth);
    }

    public List<Satellite> satellites() {
        return sightsNed.keySet().stream().sorted().map(Satellite::parse).toList();
    }

    /** Code and phase move together, as they do under a spoofer or a faulty satellite clock. */
    public List<Input> with(Fault fault) {
        return Outcome.changingEpochs(
                inputs,
                epoch -> Outcome.changingSignals(epoch, o -> {
                    double tow = GpsTime.secondsOfWeek(epoch.gpsNs());
                    Map.Entry<Double, Vector3> sight = sightsNed
                            .getOrDefault(o.satellite().toString(), new TreeMap<>())
                            .floorEntry(tow + 0.01);
                    Lengthening by = sight == null ? Lengthening.NONE : fault.of(o.satellite(), sight.getValue(), tow);
                    double cyclesPerM =
                            Signals.frequencyHz(o.satellite().constellation(), o.band(), 0) / SPEED_OF_LIGHT_M_PER_S;
                    return Outcome.measured(
                            o,
                            o.codeM() + by.metres(),
                            o.phaseCycles() + by.metres() * cyclesPerM,
                            o.dopplerHz() - by.mPerS() * cyclesPerM,
                            o.cn0DbHz());
                }));
    }

    /** All codes and phases step east for a while, and the Dopplers do not. */
    public List<Input> steppingEast(double metres, double fromTow, double untilTow) {
        return with((satellite, sight, tow) ->
                new Lengthening(tow >= fromTow && tow < untilTow ? -sight.y() * metres : 0, 0));
    }

    /** These satellites' ranges are those of an antenna that walks east. */
    public List<Input> walkingEast(Predicate<Satellite> which, double mPerS, double fromTow, boolean dopplers) {
        return with((satellite, sight, tow) -> tow < fromTow || !which.test(satellite)
                ? Lengthening.NONE
                : new Lengthening(-sight.y() * mPerS * (tow - fromTow), dopplers ? -sight.y() * mPerS : 0));
    }

    public static boolean isBounded(Outcome.Miss miss) {
        return miss.horizontalM() <= miss.solution().hplM()
                && miss.verticalM() <= miss.solution().vplM();
    }

    /** The errors above a level for which no critical alert is up within 6 s. A warning leaves a position trusted. */
    public List<Outcome.Miss> misleading(Outcome outcome) {
        List<Outcome.Miss> misses = outcome.misses(truth);
        assertThat(misses).hasSizeGreaterThan(50);
        return misses.stream()
                .filter(miss ->
                        !isBounded(miss) && !isCritical(outcome, miss.solution().gpsTow() + 6))
                .toList();
    }

    private static boolean isCritical(Outcome outcome, double tow) {
        return outcome.alerts.stream()
                        .filter(alert -> alert.vehicle() != null
                                && alert.gpsTow() <= tow
                                && alert.severity() == AlertKind.Severity.CRITICAL)
                        .mapToInt(alert -> alert.state() == Alert.State.RAISED ? 1 : -1)
                        .sum()
                > 0;
    }
}
