package io.fleetfix.service.web;

import static java.lang.Math.min;

import io.fleetfix.archive.write.Text;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.fleet.Verdict;
import io.fleetfix.service.history.AvailabilityQuery;
import io.fleetfix.service.history.History;
import io.fleetfix.service.history.Span;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The routes that read history. They run on threads of their own, so that a long query holds up no live update. */
public final class HistoryRoutes implements Closeable {
    private static final Pattern TRACK = Pattern.compile("/api/vehicles/([^/]+)/track");
    private static final String ALERTS = "/api/history/alerts";
    private static final String VEHICLES = "/api/history/vehicles";
    private static final String AVAILABILITY = "/api/history/availability";
    private static final int DEFAULT_ROWS = 5000;
    private static final int MAX_ROWS = 20_000;
    private static final int MAX_WAITING = 64;

    private final @Nullable History history;
    private final Settings job;
    private final ExecutorService queries = new ThreadPoolExecutor(
            2,
            2,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING),
            task -> new Thread(task, "fleetfix-query"));

    private record Track(
            String vehicle,
            long total,
            double stepS,
            @Nullable Instant next,
            List<Solution> solutions,
            List<Alert> open,
            List<Alert> alerts,
            boolean moreAlerts,
            List<Verdict> verdicts) {}

    private record PastAlerts(
            List<Alert> open, List<Alert> alerts, @Nullable Integer nextOffset) {}

    /**
     * @param history null if none is kept
     * @param job its alert limits judge late solutions
     */
    public HistoryRoutes(@Nullable History history, Settings job) {
        this.job = job;
        this.history = history;
    }

    /** Null if the route is none of these. A bad query gives an {@link IllegalArgumentException}. */
    @Nullable
    CompletableFuture<Api.Answer> answer(QueryStringDecoder uri) {
        // The raw path, because a vehicle's name may hold an encoded slash.
        Matcher track = TRACK.matcher(uri.rawPath());
        if (!track.matches() && !List.of(ALERTS, VEHICLES, AVAILABILITY).contains(uri.rawPath())) {
            return null;
        }
        if (history == null) {
            return CompletableFuture.completedFuture(
                    Api.Answer.error(HttpResponseStatus.NOT_FOUND, "this service keeps no history"));
        }
        Callable<Object> query = track.matches()
                ? track(history, new QueryStringDecoder(track.group(1)).path(), uri.parameters())
                : switch (uri.rawPath()) {
                    case ALERTS -> alerts(history, uri.parameters());
                    case VEHICLES -> vehicles(history, uri.parameters());
                    default -> availability(history, uri.parameters());
                };
        try {
            return CompletableFuture.supplyAsync(() -> run(query), queries);
        } catch (RejectedExecutionException busy) {
            return CompletableFuture.completedFuture(Api.Answer.error(
                    HttpResponseStatus.SERVICE_UNAVAILABLE,
                    "more than " + MAX_WAITING + " queries of history are waiting"));
        }
    }

    @Override
    public void close() {
        queries.shutdownNow();
    }

    private Callable<Object> track(History history, String vehicle, Map<String, List<String>> parameters) {
        Query query = new Query(parameters, "from", "to", "limit", "points");
        Span span = span(query);
        int limit = query.number("limit", DEFAULT_ROWS, 1, MAX_ROWS);
        int points = query.number("points", 0, 1, MAX_ROWS);
        Require.that(
                points == 0 || query.text("limit") == null,
                "give limit for a page or points for a thinned track, not both");
        return () -> {
            History.Track track =
                    points == 0 ? history.page(vehicle, span, limit) : history.thinned(vehicle, span, points);
            Span covered = track.next() == null
                    ? span
                    : new Span(span.fromMs(), track.next().toEpochMilli() - 1);
            PastAlerts alerts = alerts(history, History.AlertFilter.ofVehicle(vehicle), covered, 0, DEFAULT_ROWS);
            return new Track(
                    vehicle,
                    track.total(),
                    track.stepMs() / 1000.0,
                    track.next(),
                    track.solutions(),
                    alerts.open(),
                    alerts.alerts(),
                    alerts.nextOffset() != null,
                    Verdict.along(track.solutions(), alerts.open(), alerts.alerts(), job));
        };
    }

    private static Callable<Object> availability(History history, Map<String, List<String>> parameters) {
        Query query = new Query(parameters, "from", "to", "squares");
        Span span = span(query);
        int squares = query.number("squares", MAX_ROWS, 0, MAX_ROWS);
        return () -> AvailabilityQuery.of(history, span).withSquares(squares);
    }

    private static Callable<Object> vehicles(History history, Map<String, List<String>> parameters) {
        Query query = new Query(parameters, "from", "to", "source");
        Span span = span(query);
        String source = Objects.requireNonNullElse(query.text("source"), "");
        Require.that(!source.isEmpty(), "give the source whose vehicles are wanted");
        return () -> history.usersOf(source, span);
    }

    private static Callable<Object> alerts(History history, Map<String, List<String>> parameters) {
        Query query = new Query(parameters, "from", "to", "vehicle", "source", "satellite", "kind", "limit", "offset");
        Span span = span(query);
        int limit = query.number("limit", DEFAULT_ROWS, 1, MAX_ROWS);
        int offset = query.number("offset", 0, 0, 1_000_000_000);
        String kind = query.text("kind");
        Require.that(
                kind == null || Stream.of(AlertKind.values()).map(Text::word).anyMatch(kind::equals),
                "no alert is of the kind '" + kind + "'");
        History.AlertFilter filter =
                new History.AlertFilter(query.text("vehicle"), query.text("source"), query.text("satellite"), kind);
        return () -> alerts(history, filter, span, offset, limit);
    }

    private static PastAlerts alerts(History history, History.AlertFilter filter, Span span, int offset, int limit)
            throws IOException {
        List<Alert> alerts = history.alerts(filter, span, offset, limit + 1);
        return new PastAlerts(
                offset == 0 ? history.openAt(filter, span.fromMs(), MAX_ROWS) : List.of(),
                alerts.subList(0, min(limit, alerts.size())),
                alerts.size() > limit ? offset + limit : null);
    }

    private static Span span(Query query) {
        return Span.parse("", query.text("from"), query.text("to"));
    }

    private static Api.Answer run(Callable<Object> query) {
        try {
            return Api.Answer.json(HttpResponseStatus.OK, query.call());
        } catch (Exception | LinkageError failure) {
            return Api.Answer.error(
                    HttpResponseStatus.INTERNAL_SERVER_ERROR, "history cannot be read: " + failure.getMessage());
        }
    }
}
