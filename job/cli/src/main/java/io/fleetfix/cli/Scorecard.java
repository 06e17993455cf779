package io.fleetfix.cli;

import static java.lang.Math.max;

import io.fleetfix.analysis.report.Score;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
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
        private int positions;
        private int fixed;
        private int wrongFixes;
        private int withinDecimetre;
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
            Score.Miss miss = Score.Miss.of(
                    solution.gpsNs(), solution, simulation.truthEcefM(solution.vehicle(), solution.gpsNs()));
            double errorM = miss.horizontalM();
            tally.positions++;
            tally.fixed += miss.has(Carrier.FIXED) ? 1 : 0;
            tally.wrongFixes += miss.wrongFix() ? 1 : 0;
            tally.withinDecimetre += errorM <= 0.1 ? 1 : 0;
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
        out.println(
                "vehicle   epochs      mean     worst   within 10 cm     fixed   wrong fixes   within protection level");
        vehicles.forEach((vehicle, t) -> out.printf(
                Locale.ROOT,
                "%-8s %7d %6.1f cm %6.1f cm %12.1f %% %7.1f %% %13d %23.1f %%%n",
                vehicle,
                t.epochs,
                100 * t.sumM / t.positions,
                100 * t.worstM,
                100.0 * t.withinDecimetre / t.epochs,
                100.0 * t.fixed / t.epochs,
                t.wrongFixes,
                100.0 * t.bounded / t.positions));
        out.println();
        for (Alert alert : fleetAlerts) {
            double second = GpsTime.seconds(GpsTime.ofWeek(alert.gpsWeek(), alert.gpsTow()) - Simulation.START_GPS_NS);
            out.printf(Locale.ROOT, "Second %.0f, %s: %s%n", second, Text.word(alert.state()), alert.message());
        }
    }
}
