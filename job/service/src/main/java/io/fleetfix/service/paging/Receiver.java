package io.fleetfix.service.paging;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Alert;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What pages are posted to, and in which form. */
enum Receiver {
    /** Each change is one JSON object. */
    WEBHOOK {
        @Override
        Object body(OpenPages.Change change) {
            return change.after();
        }
    },
    /** Its API, version 2. It tells alerts apart by their labels, and forgets them at a restart. */
    ALERTMANAGER {
        @Override
        Object body(OpenPages.Change change) {
            List<Object> alerts = new ArrayList<>();
            if (change.before() != null) {
                alerts.add(alert(change.before(), Instant.now()));
            }
            if (change.after().state() == Alert.State.RAISED) {
                alerts.add(firing(change.after()));
            }
            return alerts;
        }
    };

    /** Open pages are sent again each minute. This long keeps them up through a restart of the service. */
    private static final Duration VALID_FOR = Duration.ofHours(6);

    abstract Object body(OpenPages.Change change);

    static Object firing(Page page) {
        return alert(page, Instant.now().plus(VALID_FOR));
    }

    private static Object alert(Page page, Instant end) {
        Map<String, @Nullable String> labels = new TreeMap<>();
        labels.put("alertname", "FleetfixAlert");
        labels.put("id", page.id());
        labels.put("kind", Text.word(page.kind()));
        labels.put("severity", Text.word(page.severity()));
        labels.put("vehicle", page.vehicle());
        labels.put("source", page.source());
        labels.put("satellite", page.satellite());
        labels.values().removeIf(Objects::isNull);
        return Map.of(
                "labels", labels,
                "annotations", Map.of("summary", page.text(), "vehicles", String.join(", ", page.vehicles())),
                // It refuses a start after the end, and a receiver's clock can be ahead of ours.
                "startsAt",
                        Collections.min(List.of(page.timeUtc(), Instant.now().minusSeconds(1))),
                "endsAt", end,
                "generatorURL", page.link());
    }
}
