package io.fleetfix.positioning.gnss.codec.compact;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.rint;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.ClasGridText;
import io.fleetfix.positioning.gnss.regional.GridArea;
import io.fleetfix.positioning.gnss.regional.GridField;
import io.fleetfix.positioning.gnss.regional.NetworkCorrections;
import io.fleetfix.positioning.gnss.regional.RegionalAtmosphere;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import io.fleetfix.positioning.testing.ServiceLog;
import io.fleetfix.positioning.testing.Shared;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real L6 frames, against what CLASLIB and cssrlib decode from them. */
class L6SamplesTest {
    private static final String KAMAKURA = "kamakura-clas-2021-265/";
    private static final long KAMAKURA_GPS_NS = GpsTime.ofWeek(2176, 282_480);

    /** By the signal's bit in the mask. */
    private static final Map<Character, String> SIGNALS = Map.of(
            'G',
            "1C 1P 1W 1S 1L 1X 2S 2L 2X 2P 2W 5I 5Q 5X",
            'E',
            "1B 1C 1X 5I 5Q 5X",
            'J',
            "1C 1S 1L 1X 2S 2L 2X 5I 5Q 5X");

    private static List<String[]> rows(String file) {
        return Shared.text(file)
                .lines()
                .skip(1)
                .map(line -> line.split(",", -1))
                .toList();
    }

    private static AtmosphereGrid grid() {
        ClasGridText text = new ClasGridText();
        Shared.text(KAMAKURA + "clas_grid.def").lines().forEach(text::add);
        return text.grid();
    }

    @ParameterizedTest
    @CsvSource({
        "kamakura-clas-2021-265/corrections.l6.gz, kamakura-clas-2021-265/expected-messages.csv.gz, 2176, clas",
        "ssr-samples/clas-2019-239.l6.gz, ssr-samples/clas-2019-239.expected.csv.gz, 2068, clas",
        "ssr-samples/clas-2025-157-pattern1.l6.gz, ssr-samples/clas-2025-157-pattern1.expected.csv.gz, 2369, clas",
        "ssr-samples/clas-2025-157-pattern2.l6.gz, ssr-samples/clas-2025-157-pattern2.expected.csv.gz, 2369, clas-2"
    })
    void clasHasThePeersValues(String stream, String expected, int week, String provider) {
        ServiceLog log = ServiceLog.of(Arrays.copyOf(Shared.bytes(stream), 30 * 250), GpsTime.ofWeek(week, 300_000));
        assertThat(log.complaints).isEmpty();
        assertThat(log.messages).allMatch(sent -> sent.provider().equals(provider));
        AtmosphereGrid grid = grid();
        int compared = 0;
        for (String[] row : rows(expected)) {
            Double decoded = row[7].equals("nan")
                    ? null
                    : decoded(log, grid, GpsTime.ofWeek(week, Double.parseDouble(row[0])), row);
            if (decoded != null) {
                assertThat(decoded).as(String.join(",", row)).isCloseTo(Double.parseDouble(row[7]), within(0.0011));
                compared++;
            }
        }
        assertThat(compared).isGreaterThan(3500);
    }

    /** With the sign that is broadcast. Null for a field that is no correction, or only a part of one. */
    private static @Nullable Double decoded(ServiceLog log, AtmosphereGrid grid, long gpsNs, String[] row) {
        int area = row[2].isEmpty() ? 0 : Integer.parseInt(row[2]);
        String satellite = row[4];
        String signal =
                row[5].isEmpty() ? "" : SIGNALS.get(satellite.charAt(0)).split(" ", -1)[Integer.parseInt(row[5])];
        List<NetworkCorrections> own = log.all(NetworkCorrections.class).stream()
                .filter(set -> set.area() == area && set.gpsNs() == gpsNs)
                .toList();
        Supplier<SsrOrbit> orbit = () -> area == 0
                ? log.one(SsrOrbit.class, satellite, gpsNs)
                : among(own, NetworkCorrections::orbits, satellite);
        Supplier<PhaseBiases.PhaseBias> phase =
                () -> among(own, NetworkCorrections::phaseBiases, satellite).of(signal);
        return switch (row[6]) {
            case "iode" ->
                hasOrbit(log, own, area, satellite)
                        ? (Double) (double) orbit.get().issueOfData()
                        : null;
            case "radial_m" -> orbit.get().offsetM().x();
            case "along_m" -> orbit.get().offsetM().y();
            case "cross_m" -> orbit.get().offsetM().z();
            // A network's clocks are of no use before its first orbits, which come in the last subframe.
            case "clock_m" ->
                area == 0
                        ? (Double) log.one(SsrClock.class, satellite, gpsNs).c0M()
                        : gpsNs % (30 * NS_PER_S) == 25 * NS_PER_S
                                ? (Double) among(own, NetworkCorrections::clocks, satellite)
                                        .c0M()
                                : null;
            case "code_bias_m" -> {
                double sharedM =
                        ServiceLog.among(log.all(CodeBiases.class), satellite).valueM(signal);
                yield area == 0
                        ? -sharedM
                        : sharedM
                                - among(own, NetworkCorrections::codeBiases, satellite)
                                        .valueM(signal);
            }
            case "phase_bias_m" -> area == 0 ? null : (Double) (-phase.get().valueM());
            case "discontinuity" ->
                area == 0 || phase.get() == null
                        ? null
                        : (Double) (double) phase.get().discontinuity();
            case "hydrostatic_m", "wet_m", "stec_tecu" -> atPoint(log, grid, area, gpsNs, row);
            default -> null;
        };
    }

    private static boolean hasOrbit(ServiceLog log, List<NetworkCorrections> own, int area, String satellite) {
        return (area == 0 ? log.all(SsrOrbit.class).stream() : own.stream().flatMap(set -> set.orbits().stream()))
                .anyMatch(orbit -> orbit.satellite().toString().equals(satellite));
    }

    private static <C extends Correction.OfSatellite> C among(
            List<NetworkCorrections> sets, Function<NetworkCorrections, List<C>> kind, String satellite) {
        return ServiceLog.among(
                sets.stream().flatMap(set -> kind.apply(set).stream()).toList(), satellite);
    }

    private static double atPoint(ServiceLog log, AtmosphereGrid grid, int area, long gpsNs, String[] row) {
        RegionalDelays delays = log.all(RegionalDelays.class).stream()
                .filter(one -> one.area() == area && one.gpsNs() == gpsNs)
                .findFirst()
                .orElseThrow();
        GridField field =
                switch (row[6]) {
                    case "hydrostatic_m" -> delays.troposphere().hydrostatic();
                    case "wet_m" -> delays.troposphere().wet();
                    default ->
                        delays.ionosphere().stream()
                                .filter(slant -> slant.satellite().toString().equals(row[4]))
                                .findFirst()
                                .orElseThrow()
                                .delay();
                };
        int point = Integer.parseInt(row[3]) - 1;
        double valueM = field.residualsM().length == 0 ? 0 : field.residualsM()[point];
        // For subtype 9 the peer lists the residuals alone.
        for (int term = 0; term < field.polynomialM().length && !row[1].equals("9"); term++) {
            GridArea network = grid.areas().get(area - 1);
            // The file has two decimals, which a float holds only nearly.
            double north = rint(100 * (network.latDeg()[point] - network.latDeg()[0])) / 100;
            double east = rint(100 * (network.lonDeg()[point] - network.lonDeg()[0])) / 100;
            valueM += field.polynomialM()[term]
                    * new double[] {1, north, east, north * east, north * north, east * east}[term];
        }
        return row[6].equals("stec_tecu") ? valueM / RegionalDelays.M_PER_TECU : valueM;
    }

    @Test
    void theAtmosphereAndBiasesAtARoverAreThoseOfClaslib() {
        ServiceLog log = ServiceLog.of(Shared.bytes(KAMAKURA + "corrections.l6.gz"), KAMAKURA_GPS_NS);
        List<String[]> rows = rows(KAMAKURA + "expected-ranges.csv");
        for (String[] row : rows) {
            long gpsNs = GpsTime.ofWeek(2176, Double.parseDouble(row[0]));
            Satellite satellite = Satellite.parse(row[1]);
            Geodetic place = Geodetic.ofDegrees(
                    Double.parseDouble(row[2]), Double.parseDouble(row[3]), Double.parseDouble(row[4]));
            CorrectionView view = log.viewAt(gpsNs, grid());
            RegionalAtmosphere here = RegionalAtmosphere.at(
                    view.sources().get(0), view.pooled(), place, gpsNs, RegionalAtmosphere.NO_AREA);
            assertThat(here.area()).isEqualTo(7);
            // CLASLIB carries the slant delay on by its last change.
            assertThat(here.ionosphere(satellite).delayM()).isCloseTo(Double.parseDouble(row[8]), within(0.05));
            assertThat(here.corrections()
                            .latest(CodeBiases.class, satellite.index(), gpsNs)
                            .coverGroupDelay())
                    .isTrue();
            assertThat(view.sources()
                            .get(0)
                            .latest(CodeBiases.class, satellite.index(), gpsNs)
                            .coverGroupDelay())
                    .isFalse();
            PhaseBiases phases = here.corrections().latest(PhaseBiases.class, satellite.index(), gpsNs);
            assertThat(-phases.of("1C").valueM()).isCloseTo(Double.parseDouble(row[12]), within(0.001));
        }
        assertThat(rows).hasSizeGreaterThan(20);
    }

    @Test
    void madocaHasThePeersValuesAndLosesNoClock() {
        ServiceLog log =
                ServiceLog.of(Shared.bytes("ssr-samples/madoca-2025-091.l6.gz"), GpsTime.ofWeek(2360, 200_000));
        assertThat(log.complaints).isEmpty();
        List<String[]> rows = rows("ssr-samples/madoca-2025-091.expected.csv.gz");
        for (String[] row : rows) {
            // The file begins at midnight, and has a frame for each second.
            long nowGpsNs = GpsTime.ofWeek(2360, 2 * 86_400 + Integer.parseInt(row[0]));
            Map<Class<?>, Correction> newest = new HashMap<>();
            log.messages.stream()
                    .filter(sent -> sent.gpsNs() <= nowGpsNs)
                    .flatMap(sent -> sent.corrections().stream())
                    .filter(item -> item.slot() == Satellite.parse(row[1]).index())
                    .forEach(item -> newest.put(item.getClass(), item));
            SsrOrbit orbit = (SsrOrbit) newest.get(SsrOrbit.class);
            double decoded =
                    switch (row[3]) {
                        case "iode" -> orbit.issueOfData();
                        case "radial_m" -> orbit.offsetM().x();
                        case "along_m" -> orbit.offsetM().y();
                        case "cross_m" -> orbit.offsetM().z();
                        case "clock_m" -> ((SsrClock) newest.get(SsrClock.class)).c0M();
                        case "code_bias_m" -> ((CodeBiases) newest.get(CodeBiases.class)).valueM(row[2].substring(1));
                        default ->
                            ((PhaseBiases) newest.get(PhaseBiases.class))
                                    .of(row[2].substring(1))
                                    .valueM();
                    };
            assertThat(decoded).as(String.join(",", row)).isCloseTo(Double.parseDouble(row[4]), within(1e-4));
        }
        assertThat(rows).hasSizeGreaterThan(1000);
        assertThat(log.all(SsrClock.class).stream().map(SsrClock::gpsNs).distinct())
                .hasSize(55);
    }

    @Test
    void interleavedPatternsBecomeTwoSources() {
        byte[] first = Shared.bytes("ssr-samples/clas-2025-157-pattern1.l6.gz");
        byte[] second = Shared.bytes("ssr-samples/clas-2025-157-pattern2.l6.gz");
        ByteArrayOutputStream both = new ByteArrayOutputStream();
        for (int at = 0; at < first.length; at += L6Frame.BYTES) {
            both.write(first, at, L6Frame.BYTES);
            both.write(second, at, L6Frame.BYTES);
        }
        long gpsNs = GpsTime.ofWeek(2369, 504_000);
        List<String> apart = new ArrayList<>(ServiceLog.of(first, gpsNs).outline());
        ServiceLog.of(second, gpsNs).outline().forEach(line -> apart.add("+" + line));
        assertThat(ServiceLog.of(both.toByteArray(), gpsNs, SpartnKeys.NONE, 333).outline().stream()
                        .sorted()
                        .toList())
                .isEqualTo(apart.stream().sorted().toList());
    }

    @Test
    void aWrongBitIsFoundByTheParityAndCostsOnlyTheRestOfItsSubframe() {
        byte[] stream = Arrays.copyOf(Shared.bytes(KAMAKURA + "corrections.l6.gz"), 60 * L6Frame.BYTES);
        ServiceLog whole = ServiceLog.of(stream, KAMAKURA_GPS_NS);
        stream[17 * L6Frame.BYTES + 100] ^= 4;
        ServiceLog damaged = ServiceLog.of(stream, KAMAKURA_GPS_NS);
        assertThat(damaged.complaints).hasSize(1);
        assertThat(damaged.all(SsrClock.class)).isEqualTo(whole.all(SsrClock.class));
        assertThat(damaged.all(RegionalDelays.class))
                .hasSize(whole.all(RegionalDelays.class).size() - 2);
    }
}
