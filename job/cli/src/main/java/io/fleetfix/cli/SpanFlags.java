package io.fleetfix.cli;

import io.fleetfix.service.history.Span;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name a span of time in which something happened. */
final class SpanFlags {
    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "When it happened, such as 2026-03-01T08:00:00Z; UTC unless it says otherwise")
    @Nullable
    String from;

    @Option(names = "--to", paramLabel = "TIME", description = "The last moment that is included. Without it, now")
    @Nullable
    String to;

    Span span() {
        return Span.parse("--", from, to);
    }
}
