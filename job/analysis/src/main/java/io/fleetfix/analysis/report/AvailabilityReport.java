package io.fleetfix.analysis.report;

import io.fleetfix.analysis.page.Cell;
import io.fleetfix.analysis.page.Page;
import io.fleetfix.analysis.page.Plot;
import io.fleetfix.analysis.page.Series;
import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.service.history.Availability;
import io.fleetfix.service.history.Availability.Cause;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The page on what a fleet's history says of its vehicles and its places. */
public final class AvailabilityReport {

    /** The lower ends of the map's classes, best first so that the worst are drawn on top. */
    private static final double[] CLASSES_PCT = {99.9, 95, 75, 0};

    private static final List<String> COLOURS = List.of("#9bd9c4", "#e3c230", "#ef7f1a", "#a3123a");

    private static final double SQUARE_M = 215;

    private AvailabilityReport() {}

    public static String headline(Availability found) {
        return Text.fixed(percent(found.drivenM(), found.lostM()), 2) + " % of " + km(found.drivenM())
                + " km were driven within the alert limits";
    }

    public static Page page(Availability found) {
        Page page = new Page("Availability")
                .text(headline(found) + ", from " + Clock.utc(found.fromMs()) + " to " + Clock.utc(found.toMs())
                        + " UTC.");
        peers(page.heading("Vehicles against their peers"), found);
        page.heading("Worst places").plots(List.of(map(found)));
        List<List<Cell>> places = new ArrayList<>();
        found.places()
                .forEach(place -> places.add(Cell.all(Stream.of(
                        Integer.toString(places.size() + 1),
                        place(place.latDeg(), place.lonDeg()),
                        words(place.cause()),
                        km(place.lostM()),
                        Text.fixed(percent(place.drivenM(), place.lostM()), 1),
                        place.lastVehicle() + " at " + Clock.utc(place.lastMs())))));
        if (places.isEmpty()) {
            page.text("No place failed the fleet.");
        } else {
            page.table(
                    Cell.all(Stream.of("", "Place", "Likely cause", "Lost (km)", "Available (%)", "For example (UTC)")),
                    places);
        }
        return page.heading("Vehicles")
                .table(
                        Cell.all(Stream.of("Vehicle", "Available (%)", "Driven (km)", "Chief cause")),
                        found.vehicles().stream()
                                .map(one -> Cell.all(Stream.of(
                                        one.id(),
                                        Text.fixed(percent(one.drivenM(), one.lostM()), 2),
                                        km(one.drivenM()),
                                        one.cause() == null ? "" : words(one.cause()))))
                                .toList());
    }

    /** One sentence for each event of interference and each weak antenna. */
    public static List<String> warnings(Availability found) {
        return Stream.concat(
                        found.interference().stream()
                                .map(event -> "Interference at " + place(event.latDeg(), event.lonDeg()) + ": "
                                        + event.vehicles() + " or more vehicles lost signal strength"
                                        + during(event.fromMs(), event.toMs())),
                        found.antennas().stream()
                                .map(weak -> "Check the antenna of " + weak.vehicle() + ": its signals were "
                                        + Text.fixed(weak.weakerDb(), 0) + " dB weaker than others'"
                                        + during(weak.fromMs(), weak.toMs())))
                .toList();
    }

    private static String during(long fromMs, @Nullable Long toMs) {
        return " from " + Clock.utc(fromMs) + (toMs == null ? " UTC on." : " to " + Clock.utc(toMs) + " UTC.");
    }

    private static void peers(Page page, Availability found) {
        List<String> warnings = warnings(found);
        warnings.forEach(page::text);
        if (warnings.isEmpty()) {
            page.text("No weak antenna and no interference was found.");
        }
    }

    /** About the worst square. */
    private static Plot map(Availability found) {
        if (found.squares().isEmpty()) {
            return new Plot("", "", "");
        }
        Geodetic origin = centre(found.squares().get(0));
        LocalFrame frame = LocalFrame.at(origin.ecefM());
        Plot plot = ErrorPlots.grid("Availability in squares of about 200 m", origin)
                .withSquares(SQUARE_M);
        for (int k = 0; k < CLASSES_PCT.length; k++) {
            double leastPct = CLASSES_PCT[k];
            double belowPct = k == 0 ? Double.POSITIVE_INFINITY : CLASSES_PCT[k - 1];
            List<Geodetic> centres = found.squares().stream()
                    .filter(one -> percent(one.drivenM(), one.lostM()) >= leastPct
                            && percent(one.drivenM(), one.lostM()) < belowPct)
                    .map(AvailabilityReport::centre)
                    .toList();
            String name = (k == 0 ? "from " + leastPct : "under " + belowPct).replace(".0", "") + " %";
            plot.add(ErrorPlots.line(name, Series.Style.DOTS, frame, centres).coloured(COLOURS.get(k)));
        }
        for (int k = 0; k < found.places().size(); k++) {
            Availability.Place place = found.places().get(k);
            Vector3 nedM = frame.offsetNedM(
                    Geodetic.ofDegrees(place.latDeg(), place.lonDeg(), 0).ecefM());
            plot.pin(Integer.toString(k + 1), nedM.y(), nedM.x());
        }
        return plot;
    }

    private static Geodetic centre(Availability.Square square) {
        return Geodetic.ofDegrees(
                (square.southDeg() + square.northDeg()) / 2, (square.westDeg() + square.eastDeg()) / 2, 0);
    }

    /** NaN for a vehicle that never moved. */
    private static double percent(double drivenM, double lostM) {
        return 100 * Math.max(0, drivenM - lostM) / drivenM;
    }

    private static String words(Cause cause) {
        return cause == Cause.WEAK_SIGNALS
                ? "weak signals (cover or interference)"
                : Text.word(cause).replace('_', ' ');
    }

    private static String place(double latDeg, double lonDeg) {
        return Text.fixed(latDeg, 4) + ", " + Text.fixed(lonDeg, 4);
    }

    private static String km(double metres) {
        return Text.fixed(metres / 1000, metres < 100_000 ? 2 : 0);
    }
}
