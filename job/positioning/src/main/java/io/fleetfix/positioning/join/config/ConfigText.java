package io.fleetfix.positioning.join.config;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.gnss.Require;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** The syntax of a configuration file: lines of {@code key = value}, where a {@code #} starts a comment. */
public final class ConfigText {
    private ConfigText() {}

    /**
     * Gives the keys that are wanted, with their values.
     *
     * @param check throws an {@link IllegalArgumentException} for a bad key or value, which then gains the line number
     */
    public static Map<String, String> parse(String text, Predicate<String> wanted, BiConsumer<String, String> check) {
        Map<String, String> values = new HashMap<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            // Text pasted from a page or a YAML file brings invisible spaces and quotes, which no value needs.
            String line = lines.get(i)
                    .replaceFirst("#.*", "")
                    .replaceAll("[\\u00A0\\u200B\\uFEFF]", " ")
                    .replace("\"", "")
                    .strip();
            String[] parts = line.split("\\s*[=:]\\s*", 2);
            try {
                Require.that(line.isEmpty() || parts.length == 2, "expected 'key = value'");
                if (!line.isEmpty() && wanted.test(parts[0])) {
                    check.accept(parts[0], parts[1]);
                    Require.that(values.put(parts[0], parts[1]) == null, parts[0] + " is set twice");
                }
            } catch (IllegalArgumentException bad) {
                throw new IllegalArgumentException("line " + (i + 1) + ": " + bad.getMessage(), bad);
            }
        }
        return values;
    }

    /** Whether a key is the live service's. Those decide no result and may lead to secrets, so the job never gets them. */
    public static boolean isForService(String key) {
        return key.startsWith("service.") || key.startsWith("caster.");
    }

    /** Refuses a key that is none of these settings', and a value that its setting does not take. */
    public static void check(List<Setting<?>> known, String key, String text) {
        Setting<?> nearest = Collections.min(known, Comparator.comparingInt(setting -> distance(setting.key(), key)));
        Require.that(nearest.key().equals(key), "unknown key '" + key + "'; did you mean '" + nearest.key() + "'?");
        try {
            requireNonNull(nearest.parser().apply(text));
        } catch (IllegalArgumentException bad) {
            String quoted = key.startsWith("caster.") ? "" : " is '" + text + "' but";
            throw new IllegalArgumentException(key + quoted + " must be " + bad.getMessage());
        }
    }

    /** The number of insertions and deletions between two words. */
    private static int distance(String a, String b) {
        int[] common = new int[b.length() + 1];
        for (int i = 0; i < a.length(); i++) {
            int diagonal = 0;
            for (int j = 1; j < common.length; j++) {
                int above = common[j];
                common[j] = a.charAt(i) == b.charAt(j - 1) ? diagonal + 1 : max(above, common[j - 1]);
                diagonal = above;
            }
        }
        return a.length() + b.length() - 2 * common[b.length()];
    }
}
