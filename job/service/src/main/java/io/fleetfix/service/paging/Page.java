package io.fleetfix.service.paging;

import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One condition that somebody should hear of. A webhook gets it as JSON.
 *
 * @param id the same from its raising to its clearing
 * @param vehicles the first of those that it touches
 * @param timeUtc when it was raised, or cleared
 * @param link the dashboard at the moment of the raising
 * @param text all of it in one line, which is what a chat's webhook shows
 */
record Page(
        String id,
        Alert.State state,
        AlertKind kind,
        AlertKind.Severity severity,
        @Nullable String vehicle,
        @Nullable String source,
        @Nullable String satellite,
        List<String> vehicles,
        Instant timeUtc,
        String link,
        String text) {}
