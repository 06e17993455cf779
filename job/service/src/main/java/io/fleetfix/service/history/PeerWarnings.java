package io.fleetfix.service.history;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.join.fleet.InterferenceWatch;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.service.history.Availability.Interference;
import io.fleetfix.service.history.Availability.WeakAntenna;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the job found in a span by holding each vehicle's signal strength against that of the others. */
final class PeerWarnings {
    private static final int MAX_ALERTS = 100_000;
    private static final int MAX_EVENTS = 100;

    private PeerWarnings() {}

    private record Spell(Alert raising, @Nullable Long toMs) {
        long fromMs() {
            return raising.time().toEpochMilli();
        }
    }

    /** Each vehicle's newest. */
    static List<WeakAntenna> weakAntennas(History history, Span span) throws IOException {
        Set<String> named = new HashSet<>();
        return spells(history, span, AlertKind.WEAK_ANTENNA).stream()
                .filter(spell -> named.add(spell.raising().subject()))
                .map(spell -> new WeakAntenna(
                        spell.raising().subject(), spell.raising().value(), spell.fromMs(), spell.toMs()))
                .toList();
    }

    /** The newest first. */
    static List<Interference> interference(History history, Span span) throws IOException {
        return spells(history, span, AlertKind.FLEET_INTERFERENCE).stream()
                .limit(MAX_EVENTS)
                .map(spell -> {
                    double[] placeDeg = InterferenceWatch.placeDeg(spell.raising());
                    return new Interference(placeDeg[0], placeDeg[1], spell.fromMs(), spell.toMs(), (int)
                            spell.raising().value());
                })
                .toList();
    }

    /** Those that were up at some time of the span, the newest first. */
    private static List<Spell> spells(History history, Span span, AlertKind kind) throws IOException {
        History.AlertFilter filter = new History.AlertFilter(null, null, null, Text.word(kind));
        List<Alert> alerts = new ArrayList<>(history.openAt(filter, span.fromMs(), MAX_ALERTS));
        alerts.addAll(history.alerts(filter, span, 0, MAX_ALERTS));
        Map<String, Long> endsMs = new HashMap<>();
        alerts.stream()
                .filter(alert -> alert.state() == Alert.State.CLEARED)
                .forEach(alert -> endsMs.put(alert.id(), alert.time().toEpochMilli()));
        return alerts.stream()
                .filter(alert -> alert.state() == Alert.State.RAISED)
                .map(alert -> new Spell(alert, endsMs.get(alert.id())))
                .sorted(Comparator.comparingLong(Spell::fromMs).reversed())
                .toList();
    }
}
