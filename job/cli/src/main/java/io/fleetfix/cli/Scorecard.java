package io.fleetfix.cli;

import static java.lang.Math.max;

import io.fleetfix.analysis.report.Score;
import io.fleetfix.analysis.simulation.Simulation;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.estimation.weighting.Specification;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Compares results with a simulation's truth, and passes them on. */
final class Scorecard implements Results {
    private final Simulation simulation;
    private final @Nullable Results next;
    private final Map<String, Tally> vehicles = new TreeMap<>();
    private final List<Alert> fleetAlerts = new ArrayList<>();

    private static final class Tally {
        private int epochs;
        private int fixes;
        private int inLane;
        private int bounded;
        private double sumM;
        private double worstM;
    }

    Scorecard(Simulation simulation, @Nullable Results next) {
        this.simulation = simulation;
        this.next = next;
    }

    @Override
    public void solution(Solution solution) {
        Tally tally = vehicles.computeIfAbsent(solution.vehicle(), any -> new Tally());
        tally.epochs++;
        if (solution.hasPosition()) {
            double errorM = Score.Miss.of(
                            solution.gpsNs(), solution, simulation.truthEcefM(solution.vehicle(), solution.gpsNs()))
                    .horizontalM();
            tally.fixes++;
            tally.inLane += errorM <= Specification.SAE_J2945.horizontalM() ? 1 : 0;
            tally.bounded += errorM <= solution.hplM() ? 1 : 0;
            tally.sumM += errorM;
            tally.worstM = max(tally.worstM, errorM);
        }
        if (next != null) {
            next.solution(solution);
        }
    }

    @Override
    public void alert(Alert alert) {
        if (alert.source() != null) {
            fleetAlerts.add(alert);
        }
        if (next != null) {
            next.alert(alert);
        }
    }

    @Override
    public void reject(String key, String reason) {
        if (next != null) {
            next.reject(key, reason);
        }
    }

    void print(PrintWriter out) {
        out.println("Horizontal error against the simulation's truth");
        out.println("vehicle   epochs     mean    worst   within 1.5 m   within protection level");
        vehicles.forEach((vehicle, t) -> out.printf(
                Locale.ROOT,
                "%-8s %7d %6.2f m %6.2f m %12.1f %% %23.1f %%%n",
                vehicle,
                t.epochs,
                t.sumM / t.fixes,
                t.worstM,
                100.0 * t.inLane / t.epochs,
                100.0 * t.bounded / t.fixes));
        out.println();
        for (Alert alert : fleetAlerts) {
            double second = GpsTime.seconds(GpsTime.ofWeek(alert.gpsWeek(), alert.gpsTow()) - Simulation.START_GPS_NS);
            out.printf(Locale.ROOT, "Second %.0f, %s: %s%n", second, Text.word(alert.state()), alert.message());
        }
    }
}
