package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads SSR corrections as the BKG Ntrip Client saves them: blocks that begin with {@code > KIND}, in GPS time. */
final class SsrTextReader implements ItemReader {
    private final Lines lines;

    SsrTextReader(Lines lines) {
        this.lines = lines;
    }

    @Override
    public @Nullable Item next() throws IOException {
        for (String line = lines.next(); line != null; line = lines.next()) {
            try {
                // Lines outside a known block are comments, or the rest of a block already counted.
                Item item = line.startsWith(">") ? readBlock(Fields.words(line)) : null;
                if (item != null) {
                    return item;
                }
            } catch (IllegalArgumentException damaged) {
                lines.fault(damaged.getMessage());
            }
        }
        return null;
    }

    private @Nullable Item readBlock(String[] head) throws IOException {
        Require.that(head.length >= 10, "the block's first line has too few fields");
        SsrHeader header = SsrHeader.ofIntervalCode(Fields.calendarNs(head, 2), Fields.integer(head[8]), 0);
        int count = Fields.integer(head[9]);
        Require.that(count <= Satellite.COUNT, "a block of more than " + Satellite.COUNT + " satellites");
        List<Correction> corrections = new ArrayList<>();
        switch (head[1]) {
            case "VTEC" -> corrections.add(vtec(header.gpsNs(), count));
            case "ORBIT", "CLOCK", "CODE_BIAS", "PHASE_BIAS" -> {
                if (head[1].equals("PHASE_BIAS")) {
                    // The line of the two consistency indicators.
                    body();
                }
                for (int i = 0; i < count; i++) {
                    String[] words = Fields.words(body());
                    try {
                        corrections.add(satellite(head[1], header, words));
                    } catch (IllegalArgumentException damaged) {
                        lines.fault(damaged.getMessage());
                    }
                    String next = lines.peek();
                    if (i + 1 < count && (next == null || next.startsWith(">"))) {
                        lines.fault("the block has " + (i + 1) + " of its " + count + " satellites");
                        break;
                    }
                }
            }
            default -> throw new IllegalArgumentException("'" + head[1] + "' is not a kind of block");
        }
        return corrections.isEmpty() ? null : Item.of(head.length > 10 ? head[10] : "ssr", corrections);
    }

    private String body() throws IOException {
        String line = lines.peek();
        Require.that(line != null && !line.startsWith(">"), "the block is cut short");
        return lines.require();
    }

    private Correction satellite(String kind, SsrHeader header, String[] words) {
        Satellite satellite = Satellite.parse(words[0]);
        if (kind.equals("PHASE_BIAS")) {
            return phaseBiases(satellite, header, words);
        }
        double second = Fields.numbers(words, 1, 1)[0];
        Require.that(
                !lines.maybeCut() || words[words.length - 1].matches(".*\\.\\d{4,}"),
                "the file ends in the middle of a record");
        if (kind.equals("ORBIT")) {
            double[] v = Fields.numbers(words, 2, 6);
            return new SsrOrbit(
                    satellite, header, (int) second, new Vector3(v[0], v[1], v[2]), new Vector3(v[3], v[4], v[5]));
        }
        if (kind.equals("CLOCK")) {
            double[] v = Fields.numbers(words, 2, 3);
            return new SsrClock(satellite, header, v[0], v[1], v[2]);
        }
        Require.that(words.length == 2 + 2 * second, "the number of biases does not match the line");
        List<CodeBiases.Bias> biases = new ArrayList<>();
        for (int i = 2; i < words.length; i += 2) {
            biases.add(new CodeBiases.Bias(words[i], Fields.number(words[i + 1])));
        }
        return CodeBiases.streamed(satellite, header.gpsNs(), biases);
    }

    /** The yaw and its rate in degrees, a count, and for each signal: name, bias, integer, wide lane, discontinuity. */
    private PhaseBiases phaseBiases(Satellite satellite, SsrHeader header, String[] words) {
        double[] head = Fields.numbers(words, 1, 3);
        Require.that(words.length == 4 + 5 * head[2], "the number of biases does not match the line");
        List<PhaseBiases.PhaseBias> biases = new ArrayList<>();
        for (int i = 4; i < words.length; i += 5) {
            double[] v = Fields.numbers(words, i + 1, 4);
            biases.add(new PhaseBiases.PhaseBias(words[i], v[0], v[1] == 1, (int) v[3]));
        }
        return PhaseBiases.streamed(satellite, header, Math.toRadians(head[0]), Math.toRadians(head[1]), biases);
    }

    private VtecHarmonics vtec(long gpsNs, int layerCount) throws IOException {
        List<VtecHarmonics.Layer> layers = new ArrayList<>();
        for (int i = 0; i < layerCount; i++) {
            double[] head = Fields.numbers(Fields.words(body()), 1, 3);
            int degree = (int) head[0];
            int order = (int) head[1];
            double[] cosine = matrix(degree, order);
            layers.add(new VtecHarmonics.Layer(head[2], degree, order, cosine, matrix(degree, order)));
        }
        return new VtecHarmonics(gpsNs, layers);
    }

    private double[] matrix(int degree, int order) throws IOException {
        double[] matrix = new double[VtecHarmonics.Layer.coefficients(degree, order)];
        for (int n = 0; n <= degree; n++) {
            System.arraycopy(Fields.numbers(Fields.words(body()), 0, order + 1), 0, matrix, n * (order + 1), order + 1);
        }
        return matrix;
    }
}
