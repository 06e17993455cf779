package io.fleetfix.service.web;

import io.fleetfix.positioning.gnss.Require;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request's query parameters. One that is unknown, repeated or malformed gives an {@link IllegalArgumentException}. */
final class Query {
    private final Map<String, List<String>> given;

    /** @param known all that the route takes */
    Query(Map<String, List<String>> given, String... known) {
        this.given = given;
        given.forEach((name, values) -> {
            Require.that(
                    List.of(known).contains(name),
                    "unknown parameter '" + name + "'; this route takes "
                            + (known.length == 0 ? "none" : String.join(", ", known)));
            Require.that(values.size() == 1, name + " is given twice");
        });
    }

    /** Null if it is absent or empty. */
    @Nullable
    String text(String name) {
        String value = given.getOrDefault(name, List.of("")).get(0);
        return value.isEmpty() ? null : value;
    }

    int number(String name, int absent, int least, int most) {
        String text = text(name);
        if (text == null) {
            return absent;
        }
        long value = text.matches("\\d{1,10}") ? Long.parseLong(text) : -1;
        Require.that(value >= least && value <= most, name + " must be a whole number from " + least + " to " + most);
        return (int) value;
    }
}
