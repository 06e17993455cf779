package io.fleetfix.positioning.join.config;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.geo.Helmert;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One configuration key. */
public record Setting<T>(String key, String defaultText, String description, Function<String, T> parser) {

    /** Its value among these, or its default. */
    public T in(Map<String, String> values) {
        return parser.apply(values.getOrDefault(key, defaultText));
    }

    /** Text that is empty unless it is set, and then must match a pattern. */
    public static Setting<String> text(String key, String pattern, String wanted, String description) {
        return new Setting<>(key, "", description, text -> {
            Require.that(text.matches(pattern), wanted);
            return text;
        });
    }

    public static Setting<Double> number(
            String key, String defaultText, double least, double most, String description) {
        return new Setting<>(key, defaultText, description, text -> {
            double value =
                    text.matches("[-+]?[0-9]*\\.?[0-9]+([eE][-+]?[0-9]+)?") ? Double.parseDouble(text) : Double.NaN;
            Require.that(value >= least && value <= most, "a number from " + plain(least) + " to " + plain(most));
            return value;
        });
    }

    static Setting<Vector3> triple(String key, String defaultText, double least, double most, String description) {
        Function<String, Double> one = number(key, "", least, most, "").parser();
        return new Setting<>(key, defaultText, description, text -> {
            String[] parts = text.split("[, ]+", -1);
            Require.that(parts.length == 3, "three numbers");
            return new Vector3(one.apply(parts[0]), one.apply(parts[1]), one.apply(parts[2]));
        });
    }

    /** The same setting under another key. */
    Setting<T> as(String otherKey) {
        return new Setting<>(otherKey, defaultText, description, parser);
    }

    static Setting<Helmert> frame(String key) {
        return new Setting<>(key, "0 0 0", "A source's frame", text -> {
            Require.that(
                    text.matches("([-+]?\\d{1,3}(\\.\\d+)?(,? +|,|$)){3}(([-+]?\\d{1,3}(\\.\\d+)?(,? +|,|$)){4})?"),
                    "X Y Z in metres, optionally followed by three rotations in milliarcseconds and a scale in ppb");
            return Helmert.of(Stream.of(text.split("[, ]+"))
                    .mapToDouble(Double::parseDouble)
                    .toArray());
        });
    }

    public static Setting<Boolean> flag(String key, boolean defaultValue, String description) {
        return new Setting<>(key, Boolean.toString(defaultValue), description, text -> {
            Require.that(text.matches("(?i)true|false"), "true or false");
            return Boolean.parseBoolean(text);
        });
    }

    static Setting<List<String>> names(String key, String description) {
        return new Setting<>(key, "", description, text -> Pattern.compile(",")
                .splitAsStream(text)
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList());
    }

    static <E extends Enum<E>> Setting<E> choice(String key, E defaultValue, String description) {
        List<E> choices = List.of(defaultValue.getDeclaringClass().getEnumConstants());
        return new Setting<>(key, word(defaultValue), description, text -> choices.stream()
                .filter(choice -> word(choice).equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "one of " + choices.stream().map(Setting::word).collect(Collectors.joining(", ")))));
    }

    /** A choice as the user writes it. */
    public static String word(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }
}
