package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an alert says, whoever it is about. */
public record Finding(AlertKind kind, List<Satellite> satellites, double value, double limit, String message) {

    public Finding(AlertKind kind, double value, double limit, String message) {
        this(kind, List.of(), value, limit, message);
    }

    public Alert ofVehicle(String vehicle, Alert.State state, long gpsNs) {
        return alert(vehicle, null, state, gpsNs);
    }

    public Alert ofSource(String source, Alert.State state, long gpsNs) {
        return alert(null, source, state, gpsNs);
    }

    private Alert alert(@Nullable String vehicle, @Nullable String source, Alert.State state, long gpsNs) {
        return new Alert(
                kind,
                state,
                kind.severity(),
                vehicle,
                source,
                GpsTime.week(gpsNs),
                GpsTime.secondsOfWeek(gpsNs),
                satellites.stream().map(Satellite::toString).toList(),
                value,
                limit,
                message,
                "");
    }
}
