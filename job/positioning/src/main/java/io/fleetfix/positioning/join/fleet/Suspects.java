package io.fleetfix.positioning.join.fleet;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The satellites whose corrections the job holds to be faulty, as its output shows them. */
public final class Suspects {
    /** One bad receiver must not take a satellite from everybody, unless it is the only witness there is. */
    private static final int ACCUSERS = 2;

    private final Set<String> corrected = new HashSet<>();
    private final Map<Satellite, Set<String>> accusers = new HashMap<>();
    private final Set<Satellite> fleetFaults = new HashSet<>();

    public void solution(Solution solution) {
        if (solution.late()) {
            return;
        }
        if (solution.mode() == Mode.PPP) {
            corrected.add(solution.vehicle());
        } else {
            corrected.remove(solution.vehicle());
        }
    }

    public void alert(Alert alert) {
        boolean raised = alert.state() == Alert.State.RAISED;
        if (alert.kind() == AlertKind.VEHICLE_SILENT && raised) {
            corrected.remove(alert.subject());
        }
        for (String name : alert.satellites()) {
            Satellite satellite = Satellite.parse(name);
            if (alert.kind() == AlertKind.FLEET_SATELLITE_FAULT) {
                mark(fleetFaults, satellite, raised);
            } else if (alert.kind() == AlertKind.CORRECTION_FAULT) {
                mark(accusers.computeIfAbsent(satellite, any -> new HashSet<>()), alert.subject(), raised);
            }
        }
    }

    public void forget(String vehicle) {
        corrected.remove(vehicle);
        accusers.values().forEach(vehicles -> vehicles.remove(vehicle));
    }

    public Set<Satellite> satellites() {
        Set<Satellite> suspects = new TreeSet<>(fleetFaults);
        accusers.forEach((satellite, vehicles) -> {
            if (vehicles.stream().filter(corrected::contains).count() >= max(1, min(ACCUSERS, corrected.size()))) {
                suspects.add(satellite);
            }
        });
        return suspects;
    }

    private static <T> void mark(Set<T> set, T member, boolean present) {
        if (present) {
            set.add(member);
        } else {
            set.remove(member);
        }
    }
}
