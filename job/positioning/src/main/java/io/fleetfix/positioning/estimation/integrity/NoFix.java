package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.code.model.ErrorModel;
import io.fleetfix.positioning.estimation.sky.Excluded;
import io.fleetfix.positioning.estimation.sky.Exclusion;
import io.fleetfix.positioning.estimation.sky.Sky;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.result.AlertKind;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Says why an epoch has no position. */
final class NoFix {
    private NoFix() {}

    /** Each satellite counts once, under the reason of its signal that came nearest to being used. */
    static Finding of(Sky sky) {
        Map<Satellite, Exclusion> reasons = new HashMap<>();
        for (Excluded one : sky.allExcluded()) {
            reasons.merge(one.observation().satellite(), one.reason(), NoFix::later);
        }
        Map<Exclusion, Integer> counts = new EnumMap<>(Exclusion.class);
        reasons.values().forEach(reason -> counts.merge(reason, 1, Integer::sum));
        String causes = counts.entrySet().stream()
                .sorted(Map.Entry.<Exclusion, Integer>comparingByValue().reversed())
                .map(count -> count.getValue() + " " + words(count.getKey()))
                .collect(Collectors.joining(", "));
        return new Finding(
                AlertKind.NO_FIX,
                sky.satellitesSeen(),
                4,
                counts.isEmpty()
                        ? "No position: no satellite is tracked"
                        : "No position: " + sky.satellitesSeen() + " satellites are tracked; " + causes);
    }

    /** The reasons are declared in the order of their tests. A signal that was merely passed over explains least. */
    private static Exclusion later(Exclusion one, Exclusion other) {
        if (one == Exclusion.NOT_SELECTED || other == Exclusion.NOT_SELECTED) {
            return one == Exclusion.NOT_SELECTED ? other : one;
        }
        return one.compareTo(other) > 0 ? one : other;
    }

    private static String words(Exclusion reason) {
        return switch (reason) {
            case NO_CODE -> "with no usable pseudorange";
            case NO_EPHEMERIS -> "with no ephemeris";
            case UNHEALTHY -> "marked unhealthy";
            case LOW_ELEVATION -> "below the elevation mask";
            case WEAK_SIGNAL -> "below the strength mask of " + ErrorModel.MASK_DB_HZ + " dB-Hz";
            case NOT_SELECTED -> "on signals that are not used";
            case NO_CORRECTION -> "with no correction";
            case NO_FIX -> "usable, of which too few agree on a position";
        };
    }
}
