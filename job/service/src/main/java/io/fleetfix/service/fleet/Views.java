package io.fleetfix.service.fleet;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.positioning.result.Solution;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The records that the API shows. {@code openapi.yaml} describes each field; what is unknown is NaN or null. */
public final class Views {
    private Views() {}

    /** How far a vehicle can be trusted now, worst first. */
    public enum Status {
        UNSAFE,
        SILENT,
        DEGRADED,
        GOOD
    }

    /** A vehicle in the list and on the map. Without a fix, the position is its last known one. */
    public record Vehicle(
            String id,
            Status status,
            String reason,
            Mode mode,
            long timeMs,
            double latDeg,
            double lonDeg,
            double hplM,
            Carrier carrier,
            double alongTrackPlM,
            double crossTrackPlM) {}

    /**
     * All that is known of one vehicle.
     *
     * @param skyTimeMs of the epoch that the sky is from; null without one
     * @param trackAlerts the latest raisings and clearings that bear on trust
     */
    public record Detail(
            Vehicle vehicle,
            @Nullable Solution solution,
            List<Alert> alerts,
            List<Point> track,
            List<SignalReport> sky,
            @Nullable Long skyTimeMs,
            List<Alert> trackAlerts) {}

    /** One past epoch. */
    public record Point(
            long timeMs,
            double latDeg,
            double lonDeg,
            double hplM,
            double vplM,
            double risk,
            int satsSeen,
            int satsUsed,
            Mode mode,
            Carrier carrier,
            Status status,
            String reason,
            double alongTrackPlM,
            double crossTrackPlM) {}

    /** The gravest of the alerts that are up, and the latest changes. */
    public record Alerts(int activeCount, List<Alert> active, List<Alert> recent, List<AlertGroup> groups) {}

    /** One source's alert, or the vehicles' alerts of one kind. */
    public record AlertGroup(Alert newest, int alerts, long vehicles, Map<String, Long> satellites) {}

    /**
     * A vehicle that a satellite or a source touches.
     *
     * @param alert the vehicle's own alert about it, if one is up
     * @param inUse whether it still tracks the satellite or uses the source
     */
    public record Affected(String id, @Nullable Alert alert, boolean inUse) {}

    /**
     * Where a recording that is being played stands.
     *
     * @param timeMs in the recording's own time; 0 before it begins
     */
    public record Replay(long timeMs, double speed, boolean ended) {}

    /**
     * What a client that has seen an earlier update needs to be up to date.
     *
     * @param nowMs the time that ages count from
     * @param whole whether these are all vehicles, and not only the changed ones
     * @param next what to ask with next time
     */
    public record Update(
            boolean healthy, long nowMs, @Nullable Replay replay, boolean whole, List<Vehicle> vehicles, String next) {}

    /**
     * What the commands that the dashboard suggests need to know.
     *
     * @param ntripPort null if this service takes no uploads
     */
    public record Setup(@Nullable Integer ntripPort, String dataFolder, boolean tls) {}

    /** A square of the map in which the specification was missed. */
    public record Hotspot(double southDeg, double westDeg, double northDeg, double eastDeg, long epochs, long missed) {}

    /**
     * A source of corrections.
     *
     * @param problem why what it sends gives no corrections
     * @param latDeg where a base says that it is
     * @param vehicleIds the first of those that use it
     * @param surveyedOffsetM how far its survey puts a base from there; NaN unless an alert has given that
     */
    public record Source(
            String name,
            @Nullable String connection,
            double ageS,
            double silentS,
            Set<String> kinds,
            Map<String, Integer> satellites,
            int vehicles,
            @Nullable String problem,
            double latDeg,
            double lonDeg,
            double heightM,
            List<String> vehicleIds,
            double surveyedOffsetM) {
        /** One that has never delivered. */
        public static Source silent(String name) {
            double none = Double.NaN;
            return new Source(name, null, none, none, Set.of(), Map.of(), 0, null, none, none, none, List.of(), none);
        }

        public Source with(@Nullable String newConnection, Users users, double offsetM) {
            return new Source(
                    name,
                    newConnection,
                    ageS,
                    silentS,
                    kinds,
                    satellites,
                    users.count(),
                    problem,
                    latDeg,
                    lonDeg,
                    heightM,
                    users.firstIds(),
                    offsetM);
        }
    }

    /** The vehicles that use one source. */
    public record Users(int count, List<String> firstIds) {
        public static final Users NONE = new Users(0, List.of());
    }
}
