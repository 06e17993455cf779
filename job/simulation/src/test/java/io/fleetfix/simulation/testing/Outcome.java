package io.fleetfix.simulation.testing;

import static java.lang.Math.abs;
import static java.lang.StrictMath.hypot;

import io.fleetfix.positioning.Navigator;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.join.timeline.Timeline;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The results of a run, kept in memory. */
public class Outcome implements Results, Timeline.Output {
    /** A receiver's epoch may be tens of milliseconds off the reference's. */
    static final double MATCH_S = 0.06;

    public final List<Solution> solutions = new ArrayList<>();
    public final List<Alert> alerts = new ArrayList<>();
    public final List<String> rejects = new ArrayList<>();

    /** One solution against the reference. */
    public record Miss(Solution solution, double horizontalM, double verticalM) {}

    public static Outcome of(List<Input> inputs) {
        return of(inputs, Settings.DEFAULT);
    }

    public static Outcome of(List<Input> inputs, Settings settings) {
        Outcome outcome = new Outcome();
        LocalRun run = new LocalRun(settings, outcome);
        inputs.forEach(run::accept);
        run.finish();
        return outcome;
    }

    /** The same inputs with each vehicle epoch changed, or dropped where the change gives null. */
    public static List<Input> changingEpochs(List<Input> inputs, UnaryOperator<Epoch> change) {
        return inputs.stream()
                .map(input -> input.payload() instanceof Payload.Upload upload && upload.epoch() != null
                        ? new Input(
                                input.topic(),
                                input.key(),
                                input.receivedAtMs(),
                                new Payload.Upload(change.apply(upload.epoch()), upload.navigation()))
                        : input)
                .toList();
    }

    public static Epoch changingSignals(Epoch epoch, UnaryOperator<Observation> change) {
        return new Epoch(
                epoch.gpsNs(),
                epoch.observations().stream()
                        .map(change)
                        .filter(Objects::nonNull)
                        .toList());
    }

    public static Observation measured(
            Observation o, double codeM, double phaseCycles, double dopplerHz, double cn0DbHz) {
        return new Observation(
                o.satellite(), o.signal(), codeM, phaseCycles, dopplerHz, cn0DbHz, o.lockTimeS(), o.halfCycle());
    }

    public static Vector3 position(Solution solution) {
        return Geodetic.ofDegrees(solution.latDeg(), solution.lonDeg(), solution.heightM())
                .ecefM();
    }

    @Override
    public void solution(Solution solution) {
        solutions.add(solution);
    }

    @Override
    public void alert(Alert alert) {
        alerts.add(alert);
    }

    @Override
    public void reject(String key, String reason) {
        rejects.add(key + ": " + reason);
    }

    @Override
    public void reject(Cause cause, String reason, byte[] bytes) {
        rejects.add(reason);
    }

    @Override
    public void satelliteReport(SatelliteReport report) {
        // Only the fleet's monitor has a use for these.
    }

    /** Collects what a {@link Navigator} gives. */
    public Navigator.Listener listener() {
        return new Navigator.Listener() {
            @Override
            public void solution(Solution solution) {
                Outcome.this.solution(solution);
            }

            @Override
            public void alert(Alert alert) {
                Outcome.this.alert(alert);
            }

            @Override
            public void rejected(String sender, String reason) {
                reject(sender, reason);
            }
        };
    }

    public List<Alert> alerts(AlertKind kind) {
        return alerts.stream().filter(alert -> alert.kind() == kind).toList();
    }

    public List<Miss> misses(NavigableMap<Double, Vector3> truth) {
        List<Miss> misses = new ArrayList<>();
        for (Solution solution : solutions) {
            Map.Entry<Double, Vector3> near = truth.ceilingEntry(solution.gpsTow() - MATCH_S);
            if (near != null && near.getKey() <= solution.gpsTow() + MATCH_S && solution.hasPosition()) {
                Vector3 errorNedM =
                        LocalFrame.at(near.getValue()).toNed(position(solution).minus(near.getValue()));
                misses.add(new Miss(solution, hypot(errorNedM.x(), errorNedM.y()), abs(errorNedM.z())));
            }
        }
        return misses;
    }

    public double meanM(Drive drive) {
        return misses(drive.truth()).stream()
                .mapToDouble(Miss::horizontalM)
                .average()
                .orElseThrow();
    }

    /** The modes in the order of their stretches. */
    public static List<Mode> modes(Outcome outcome) {
        List<Solution> all = outcome.solutions;
        return IntStream.range(0, all.size())
                .filter(i -> i == 0 || all.get(i).mode() != all.get(i - 1).mode())
                .mapToObj(i -> all.get(i).mode())
                .toList();
    }
}
