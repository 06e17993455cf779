package io.fleetfix.service.paging;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns alerts into pages. All alerts about one satellite make one page, which lasts from the first raising to the
 * last clearing. Any other alert is a page of its own. An alert that comes twice changes nothing.
 */
final class OpenPages {
    private static final Set<AlertKind> ABOUT_A_SATELLITE =
            Set.of(AlertKind.SATELLITE_FAULT, AlertKind.CORRECTION_FAULT, AlertKind.FLEET_SATELLITE_FAULT);
    private static final int MAX_NAMED_VEHICLES = 20;
    private static final int MAX_REMEMBERED_CLEARINGS = 100_000;

    private final Predicate<Alert> wanted;
    private final String dashboard;
    private final Map<Object, Incident> open = new LinkedHashMap<>();
    /** With at-least-once delivery a raising can come again after its clearing. */
    private final Set<String> over = new LinkedHashSet<>();

    /** @param before null when a page opens. It is not null when the page closes, or becomes critical */
    record Change(@Nullable Page before, Page after) {}

    /** What ties a clearing to its raising, also in the first release's alerts, which have no ids. */
    private record Condition(
            AlertKind kind,
            @Nullable String vehicle,
            @Nullable String source,
            List<String> satellites) {}

    private static final class Incident {
        private final String id;
        private final @Nullable String satellite;
        private final Map<Condition, Alert> members = new LinkedHashMap<>();
        private Alert gravest;

        Incident(Alert first, @Nullable String satellite) {
            id = first.id() + (first.satellites().size() > 1 && satellite != null ? "-" + satellite : "");
            this.satellite = satellite;
            gravest = first;
        }
    }

    /** @param dashboard its address, for links */
    OpenPages(Predicate<Alert> wanted, String dashboard) {
        this.wanted = wanted;
        this.dashboard = dashboard.replaceFirst("/*$", "/");
    }

    List<Change> accept(Alert alert) {
        List<Change> changes = new ArrayList<>();
        if (!wanted.test(alert) || over.contains(alert.id())) {
            return changes;
        }
        Condition condition = new Condition(alert.kind(), alert.vehicle(), alert.source(), alert.satellites());
        if (ABOUT_A_SATELLITE.contains(alert.kind()) && !alert.satellites().isEmpty()) {
            alert.satellites().forEach(satellite -> apply(alert, condition, satellite, changes));
        } else {
            apply(alert, condition, null, changes);
        }
        return changes;
    }

    List<Page> pages() {
        return open.values().stream()
                .map(incident -> page(incident, incident.gravest))
                .toList();
    }

    private void apply(Alert alert, Condition condition, @Nullable String satellite, List<Change> changes) {
        Object key = satellite == null ? condition : satellite;
        Incident incident = open.get(key);
        if (alert.state() == Alert.State.CLEARED) {
            Alert raising = incident == null ? null : incident.members.remove(condition);
            if (incident != null && raising != null) {
                remember(raising.id());
                if (incident.members.isEmpty()) {
                    open.remove(key);
                    changes.add(new Change(page(incident, incident.gravest), page(incident, alert)));
                }
            }
        } else if (incident == null) {
            Incident opened = new Incident(alert, satellite);
            opened.members.put(condition, alert);
            open.put(key, opened);
            changes.add(new Change(null, page(opened, alert)));
        } else {
            incident.members.put(condition, alert);
            if (alert.severity().compareTo(incident.gravest.severity()) > 0) {
                Page before = page(incident, incident.gravest);
                incident.gravest = alert;
                changes.add(new Change(before, page(incident, alert)));
            }
        }
    }

    private void remember(String id) {
        over.add(id);
        if (over.size() > MAX_REMEMBERED_CLEARINGS) {
            over.remove(over.iterator().next());
        }
    }

    private Page page(Incident incident, Alert latest) {
        Alert gravest = incident.gravest;
        String satellite = incident.satellite;
        String role = satellite != null ? "satellite" : gravest.vehicle() != null ? "vehicle" : "source";
        String name = satellite != null ? satellite : gravest.subject();
        List<String> vehicles = Stream.concat(Stream.of(gravest), incident.members.values().stream())
                .map(Alert::vehicle)
                .filter(Objects::nonNull)
                .distinct()
                .limit(MAX_NAMED_VEHICLES)
                .toList();
        boolean place = gravest.kind() == AlertKind.FLEET_INTERFERENCE;
        String view = place
                ? "availability"
                : role + "/" + URLEncoder.encode(name, UTF_8).replace("+", "%20");
        String link = dashboard + "#/" + view + "?at=" + Text.utc(gravest.time());
        String headline = latest.state() == Alert.State.CLEARED
                ? "Cleared"
                : gravest.severity() == AlertKind.Severity.CRITICAL ? "Critical" : "Warning";
        String seenBy = satellite != null && !vehicles.isEmpty() ? ", seen by " + String.join(", ", vehicles) : "";
        return new Page(
                incident.id,
                latest.state(),
                gravest.kind(),
                gravest.severity(),
                satellite == null ? gravest.vehicle() : null,
                satellite == null ? gravest.source() : null,
                satellite,
                vehicles,
                latest.time(),
                link,
                inert(headline + ": " + (place ? "" : role + " " + name + seenBy + ": ") + gravest.message()) + " "
                        + link);
    }

    /** Chats read angle brackets as markup, and a vehicle's name must stay text. */
    private static String inert(String text) {
        return text.replace('<', '‹').replace('>', '›').replaceAll("\\p{Cc}", " ");
    }
}
