package io.fleetfix.analysis.study;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fleetfix.positioning.estimation.tuning.Tuning;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The numbers of a {@link Tuning} as a tree, so that the search takes in a new one without being told. */
final class TunedNumbers {
    private static final ObjectMapper TREES = new ObjectMapper();

    /** The floors move no position, so a search on errors has nothing to choose them by. */
    private static final String UNSEARCHED = "floors";

    private TunedNumbers() {}

    /** Each number is from half to twice its value, with three digits. A share stays at or below 1. */
    static Tuning drawnAround(Tuning centre, RandomGenerator random) {
        // Two shares of one variance must leave some of it white, or the filter would get a negative one.
        return Stream.generate(() -> draw(centre, random))
                .filter(drawn -> drawn.phases().lastingShare() + drawn.phases().standingShare() < 1)
                .findFirst()
                .orElseThrow();
    }

    private static Tuning draw(Tuning centre, RandomGenerator random) {
        ObjectNode tree = TREES.valueToTree(centre);
        byName(centre).forEach((name, value) -> {
            double drawn = Double.parseDouble(value) * StrictMath.pow(2, random.nextDouble(-1, 1));
            int dot = name.indexOf('.');
            tree.withObjectProperty(name.substring(0, dot))
                    .put(
                            name.substring(dot + 1),
                            Double.parseDouble(text(name.endsWith("Share") ? Math.min(1, drawn) : drawn)));
        });
        return TREES.convertValue(tree, Tuning.class);
    }

    /** Such as {@code multipath.sigmaM}, in the records' order. */
    static Map<String, String> byName(Tuning tuning) {
        ObjectNode tree = TREES.valueToTree(tuning);
        tree.remove(UNSEARCHED);
        Map<String, String> numbers = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> part : tree.properties()) {
            part.getValue().properties().stream()
                    .filter(number -> number.getValue().isDouble())
                    .forEach(number -> numbers.put(
                            part.getKey() + "." + number.getKey(),
                            text(number.getValue().asDouble())));
        }
        return numbers;
    }

    private static String text(double value) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(3))
                .stripTrailingZeros()
                .toPlainString();
    }
}
