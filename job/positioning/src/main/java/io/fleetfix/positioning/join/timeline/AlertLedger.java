package io.fleetfix.positioning.join.timeline;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** All of a vehicle's alerts pass here, so that each clearing gets the id of its raising, and none stays up for ever. */
final class AlertLedger {
    private final String vehicle;
    private final List<OpenAlert> open;
    private final Consumer<Alert> out;

    AlertLedger(String vehicle, List<OpenAlert> open, Consumer<Alert> out) {
        this.vehicle = vehicle;
        this.open = new ArrayList<>(open);
        this.out = out;
    }

    List<OpenAlert> open() {
        return List.copyOf(open);
    }

    boolean isUp(AlertKind kind) {
        return open.stream().anyMatch(one -> one.kind() == kind);
    }

    void raise(Finding finding, long gpsNs) {
        pass(finding.ofVehicle(vehicle, Alert.State.RAISED, gpsNs));
    }

    void clear(Finding finding, long gpsNs) {
        pass(finding.ofVehicle(vehicle, Alert.State.CLEARED, gpsNs));
    }

    void pass(Alert alert) {
        List<Satellite> satellites =
                alert.satellites().stream().map(Satellite::parse).toList();
        if (alert.state() == Alert.State.RAISED) {
            open.add(new OpenAlert(alert.kind(), satellites, alert.gpsNs()));
            out.accept(alert);
            return;
        }
        Optional<OpenAlert> ended = open.stream()
                .filter(one -> one.kind() == alert.kind() && one.satellites().equals(satellites))
                .findFirst();
        ended.ifPresent(open::remove);
        out.accept(ended.map(one -> alert.raisedAt(one.raisedGpsNs())).orElse(alert));
    }

    /** Clears all that is up, whatever their conditions. */
    void clearAll(String message, long gpsNs) {
        for (OpenAlert one : open()) {
            clear(new Finding(one.kind(), one.satellites(), Double.NaN, Double.NaN, message), gpsNs);
        }
    }
}
