package io.fleetfix.service.fleet;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Each source's vehicles, kept in order as they change, so that listing the sources needs no look at the whole fleet. */
final class SourceUsers {
    private static final int MAX_NAMED = 100;

    private final Map<String, String> sourceOf = new HashMap<>();
    private final Map<String, NavigableSet<String>> bySource = new HashMap<>();

    /** @param source null if the vehicle uses none now */
    void put(String vehicle, @Nullable String source) {
        String before = source == null ? sourceOf.remove(vehicle) : sourceOf.put(vehicle, source);
        if (Objects.equals(before, source)) {
            return;
        }
        if (before != null) {
            bySource.computeIfPresent(before, (name, users) -> users.remove(vehicle) && users.isEmpty() ? null : users);
        }
        if (source != null) {
            bySource.computeIfAbsent(source, any -> new TreeSet<>()).add(vehicle);
        }
    }

    Map<String, Views.Users> view() {
        Map<String, Views.Users> view = new HashMap<>();
        bySource.forEach((source, users) -> view.put(
                source,
                new Views.Users(users.size(), users.stream().limit(MAX_NAMED).toList())));
        return view;
    }
}
