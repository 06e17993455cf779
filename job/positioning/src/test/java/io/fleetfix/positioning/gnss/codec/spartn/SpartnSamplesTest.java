package io.fleetfix.positioning.gnss.codec.spartn;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.max;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.service.SpartnDecryptor;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.regional.GridArea;
import io.fleetfix.positioning.gnss.regional.GridField;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import io.fleetfix.positioning.testing.ServiceLog;
import io.fleetfix.positioning.testing.Shared;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real SPARTN, against what pyspartn decodes from the first frame of each kind. */
class SpartnSamplesTest {
    private static final String ENCRYPTED = "ssr-samples/spartn-2024-119-encrypted.spartn.gz";

    /** The keys that pyspartn publishes with its samples. */
    private static final String KEY_2024 = "930d847b779b126863c8b3b2766ae7cc";

    private static final String KEY_2023 = "bc75cdd919406d61c3df9e26c2f7e77a";

    @ParameterizedTest
    @CsvSource({
        "bayarea-spartn-2020-077/corrections.spartn.gz, bayarea-spartn-2020-077/expected-messages.csv.gz",
        "ssr-samples/spartn-2019-299-clear.spartn.gz, ssr-samples/spartn-2019-299-clear.expected.csv.gz",
        "ssr-samples/spartn-2024-110-clear.spartn.gz, ssr-samples/spartn-2024-110-clear.expected.csv.gz",
        "ssr-samples/spartn-2024-119-encrypted.spartn.gz, ssr-samples/spartn-2024-119-encrypted.expected.csv.gz",
        "ssr-samples/spartn-2023-244-lband.ubx.gz, ssr-samples/spartn-2023-244-lband.expected.csv.gz"
    })
    void framesHaveThePeersValues(String stream, String expected) {
        SpartnKeys keys = SpartnKeys.parse("keys", KEY_2023 + "\n" + KEY_2024);
        byte[] bytes = Shared.bytes(stream);
        assertThat(ServiceLog.of(bytes, 0, keys, 999).complaints)
                .noneMatch(reason -> reason.matches("SPARTN.*|.*key.*"));

        byte[] clear = new SpartnDecryptor(() -> keys).filter(bytes);
        Map<String, SpartnFrame> frames = new HashMap<>();
        for (int at = 0, length; at < clear.length; at += max(1, length)) {
            length = SpartnFrame.length(clear, at);
            if (length > 0) {
                SpartnFrame frame = new SpartnFrame(Arrays.copyOfRange(clear, at, at + length));
                long tag = new Bits(frame.bytes()).skip(37).unsigned(32);
                frames.putIfAbsent(
                        frame.type() + "," + frame.subtype() + "," + tag + "," + frame.payload().length, frame);
            }
        }
        Map<String, Map<String, String>> byFrame = new TreeMap<>();
        Shared.text(expected).lines().skip(1).map(line -> line.split(",", -1)).forEach(row -> byFrame.computeIfAbsent(
                        row[1] + "," + row[2] + "," + row[3] + "@" + row[0], any -> new HashMap<>())
                .put(row[4], row[5]));
        int compared = 0;
        for (Map.Entry<String, Map<String, String>> entry : byFrame.entrySet()) {
            Map<String, String> fields = entry.getValue();
            if (Integer.parseInt(fields.get("msgType")) <= SpartnFrame.AREAS) {
                SpartnFrame frame = frames.get(entry.getKey().split("@", -1)[0] + "," + fields.get("nData"));
                assertThat(frame).as(entry.getKey()).isNotNull();
                compared += compare(SpartnMessage.of(frame), fields, entry.getKey());
            }
        }
        assertThat(compared).isGreaterThan(500);
    }

    private static int compare(SpartnMessage message, Map<String, String> fields, String frame) {
        Map<String, Double> decoded = new HashMap<>();
        if (message instanceof SpartnMessage.Satellites sent) {
            for (int i = 0; i < sent.satellites().size(); i++) {
                satellite(sent.satellites().get(i), "_%02d".formatted(i + 1), decoded);
            }
        } else if (message instanceof SpartnMessage.Delays sent) {
            for (int i = 0; i < sent.areas().size(); i++) {
                delays(sent.areas().get(i), "_%02d".formatted(i + 1), decoded);
            }
        } else if (message instanceof SpartnMessage.Areas sent) {
            for (int i = 0; i < sent.areas().size(); i++) {
                GridArea area = sent.areas().get(i);
                String n = "_%02d".formatted(i + 1);
                decoded.put("SF031" + n, (double) area.id());
                decoded.put("SF032" + n, (double) area.latDeg()[0]);
                decoded.put("SF033" + n, (double) area.lonDeg()[0]);
                assertThat(area.points())
                        .isEqualTo((Integer.parseInt(fields.get("SF034" + n)) + 1)
                                * (Integer.parseInt(fields.get("SF035" + n)) + 1));
            }
        }
        Pattern values = Pattern.compile("SF0(20|29|3[123]|4[35-9]|50|5[7-9]|6[012]).*");
        List<String> names =
                fields.keySet().stream().filter(values.asMatchPredicate()).toList();
        names.forEach(name -> assertThat(decoded.get(name))
                .as(frame + " " + name)
                .isCloseTo(Double.parseDouble(fields.get(name)), within(1e-4)));
        return names.size();
    }

    /** With the signs that are broadcast. */
    private static void satellite(SpartnSatellite sent, String n, Map<String, Double> decoded) {
        if (sent.orbit() != null) {
            decoded.put("SF020R" + n, sent.orbit().offsetM().x());
            decoded.put("SF020A" + n, sent.orbit().offsetM().y());
            decoded.put("SF020C" + n, sent.orbit().offsetM().z());
        }
        if (sent.clock() != null) {
            decoded.put("SF020CK" + n, -sent.clock().correction().c0M());
        }
        for (int i = 0; sent.biases() != null && i < sent.biases().phases().size(); i++) {
            decoded.put(
                    "SF020PB%s_%02d".formatted(n, i + 1),
                    -sent.biases().phases().get(i).valueM());
        }
        for (int i = 0; sent.biases() != null && i < sent.biases().codes().size(); i++) {
            decoded.put(
                    "SF029%s_%02d".formatted(n, i + 1),
                    -sent.biases().codes().get(i).valueM());
        }
    }

    private static void delays(RegionalDelays area, String n, Map<String, Double> decoded) {
        decoded.put("SF031" + n, (double) area.area());
        if (area.troposphere() != null) {
            decoded.put("SF043" + n, (double) area.troposphere().hydrostatic().polynomialM()[0]);
            terms(area.troposphere().wet(), 1, "45 46a 46b 47 48 49a 49b 50", n, decoded);
        }
        for (int i = 0; i < area.ionosphere().size(); i++) {
            String place = "%s_%02d".formatted(n, i + 1);
            terms(
                    area.ionosphere().get(i).delay(),
                    RegionalDelays.M_PER_TECU,
                    "57 58a 58b 59 60 61a 61b 62",
                    place,
                    decoded);
        }
    }

    /** A term has one name when it is small, and another when it is large. */
    private static void terms(GridField field, double unitM, String names, String n, Map<String, Double> decoded) {
        for (int term = 0; term < field.polynomialM().length; term++) {
            for (int size = 0; size <= 4; size += 4) {
                decoded.put("SF0" + names.split(" ", -1)[term + size] + n, field.polynomialM()[term] / unitM);
            }
        }
    }

    @Test
    void fourConstellationsKeepOneTimeAcrossTheWrapOfTheShortTag() {
        ServiceLog log = ServiceLog.of(Shared.bytes(ENCRYPTED), 0, SpartnKeys.parse("keys", KEY_2024), 4096);
        Map<Constellation, Set<Long>> timesS = log.all(SsrClock.class).stream()
                .collect(Collectors.groupingBy(
                        clock -> clock.satellite().constellation(),
                        Collectors.mapping(clock -> clock.gpsNs() / NS_PER_S, Collectors.toSet())));
        Set<Long> gps = timesS.get(Constellation.GPS);
        assertThat(timesS.values()).hasSize(4).allMatch(gps::equals);
        assertThat(gps).hasSizeGreaterThan(170).hasSize((int) (Collections.max(gps) - Collections.min(gps)) / 5 + 1);
        assertThat(GpsTime.text(Collections.min(gps) * NS_PER_S)).isEqualTo("2024-04-28 23:51:00");
    }

    @Test
    void wrongKeysLetNoFrameThrough() {
        Random random = new Random(1);
        String wrong = Stream.generate(
                        () -> HexFormat.of().toHexDigits(random.nextLong()).repeat(2))
                .limit(4)
                .collect(Collectors.joining("\n"));
        ServiceLog log = ServiceLog.of(Shared.bytes(ENCRYPTED), 0, SpartnKeys.parse("old.txt", wrong), 1 << 20);
        assertThat(log.messages).isEmpty();
        assertThat(log.complaints)
                .contains("no key in old.txt decrypts the SPARTN stream: the key is wrong or has expired");
    }
}
