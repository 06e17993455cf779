package io.fleetfix.service.paging;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.result.Alert;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One Prometheus Alertmanager, by version 2 of its API. It tells alerts apart by their labels, and forgets them at a restart. */
final class Alertmanager implements Receiver {
    /** Open pages are sent again each minute. This long keeps them up through a restart of the service. */
    private static final Duration VALID_FOR = Duration.ofHours(6);

    /** It expects its clients to repeat a resolved alert for this long. */
    private static final Duration REPEAT_RESOLVED = Duration.ofMinutes(5);

    private final Endpoint endpoint;
    private final InstantSource clock;
    private final List<Resolved> resolved = new ArrayList<>();

    private record Resolved(Page page, Instant end, long sentAtNs) {}

    Alertmanager(String address, InstantSource clock) {
        endpoint = new Endpoint(address.replaceFirst("(/api/v2/alerts)?/*$", "/api/v2/alerts"));
        this.clock = clock;
    }

    @Override
    public boolean send(OpenPages.Change change) throws IOException, InterruptedException {
        List<Object> alerts = new ArrayList<>();
        // An end that is still to come on its own clock would lose against the six hours that it was told before.
        Instant past = Collections.min(clocks()).minusSeconds(1);
        Page ended = change.before();
        if (ended != null) {
            alerts.add(alert(ended, past, past));
        }
        if (change.after().state() == Alert.State.RAISED) {
            alerts.addAll(firing(List.of(change.after())));
        }
        boolean taken = endpoint.post(alerts);
        if (taken && ended != null) {
            resolved.add(new Resolved(ended, past, System.nanoTime()));
        }
        return taken;
    }

    @Override
    public boolean remind(List<Page> open) throws IOException, InterruptedException {
        List<Object> alerts = new ArrayList<>(firing(open));
        resolved.removeIf(one -> System.nanoTime() - one.sentAtNs() > REPEAT_RESOLVED.toNanos());
        resolved.forEach(one -> alerts.add(alert(one.page(), one.end(), one.end())));
        return endpoint.post(alerts);
    }

    private List<Object> firing(List<Page> pages) throws IOException, InterruptedException {
        List<Instant> now = clocks();
        return pages.stream()
                .map(page ->
                        alert(page, Collections.min(now), Collections.max(now).plus(VALID_FOR)))
                .toList();
    }

    /** The time now by our clock, and by its own if its answers tell that. */
    private List<Instant> clocks() throws IOException, InterruptedException {
        if (!endpoint.hasAnswered()) {
            endpoint.post(List.of());
        }
        Instant ours = clock.instant();
        return List.of(ours, endpoint.itsTime().orElse(ours));
    }

    private static Object alert(Page page, Instant latestStart, Instant end) {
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
                // It refuses a start after the end, and a vehicle's clock can be ahead.
                "startsAt", Collections.min(List.of(page.timeUtc(), latestStart.minusSeconds(1))),
                "endsAt", end,
                "generatorURL", page.link());
    }
}
