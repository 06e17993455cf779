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
            Carrier carrier) {}

    /** All that is known of one vehicle. */
    public record Detail(
            Vehicle vehicle,
            @Nullable Solution solution,
            List<Alert> alerts,
            List<Point> track,
            List<SignalReport> sky) {}

    /** One past epoch. */
    public record Point(
            long timeMs,
            double latDeg,
            double lonDeg,
            double hplM,
            double vplM,
            double risk,
            int satsSeen,
            int satsUsed) {}

    /** The gravest of the alerts that are up, and the latest changes. */
    public record Alerts(int activeCount, List<Alert> active, List<Alert> recent) {}

    /** A square of the map in which the specification was missed. */
    public record Hotspot(double southDeg, double westDeg, double northDeg, double eastDeg, long epochs, long missed) {}

    /** A source of corrections. */
    public record Source(
            String name,
            @Nullable String connection,
            double ageS,
            double silentS,
            Set<String> kinds,
            Map<String, Integer> satellites,
            int vehicles) {
        public Source with(@Nullable String newConnection, int users) {
            return new Source(name, newConnection, ageS, silentS, kinds, satellites, users);
        }
    }
}
