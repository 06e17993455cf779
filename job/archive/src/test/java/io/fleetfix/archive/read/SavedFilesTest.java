package io.fleetfix.archive.read;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.testing.Shared;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as editors, loggers and downloads leave them. */
class SavedFilesTest {
    private static final List<String> TEXTS = List.of(
            "cut0-2015-194/rover.obs.gz",
            "formats/rinex/wsra0010.21o",
            "formats/rinex/wsra0010.21d",
            "formats/rinex/07590920.05n",
            "ubx-samples/f9p-hongkong-2024.nav.gz",
            "formats/rinex/KMS300DNK_R_20221591000_01H_MN.rnx.gz",
            "kamakura-2021-265/corrections.ssr",
            "ucr-2021-052/ustec.21i.gz",
            "ucr-2021-052/ustec/202102212200_TEC.txt",
            "formats/products/igs15904.sp3.gz",
            "formats/products/igs15904.clk",
            "formats/products/igs20-excerpt.atx.gz",
            "kamakura-2021-265/bias.bia.gz",
            "hk-klt-2021/truth.csv");

    @TempDir
    Path folder;

    static List<String> texts() {
        return TEXTS;
    }

    @ParameterizedTest
    @MethodSource("texts")
    void howATextWasSavedChangesNothing(String file) throws IOException {
        String clean = Shared.text(file);
        List<String> expected = read(clean, 0);
        assertThat(expected).isNotEmpty();
        assertThat(read(clean.replaceAll("\r?\n", "\r\n"), 0)).as("Windows").isEqualTo(expected);
        assertThat(read("\u00EF\u00BB\u00BF" + clean, 0)).as("byte order mark").isEqualTo(expected);
        assertThat(read(clean.replaceAll(" +(\r?\n)", "$1"), 0)).as("trimmed").isEqualTo(expected);
        assertThat(read(clean.replaceAll("(?<=[^\r\n])(\r?\n)", "   $1"), 0))
                .as("padded")
                .isEqualTo(expected);
        assertThat(read(new String(("\uFEFF" + clean).getBytes(StandardCharsets.UTF_16LE), ISO_8859_1), 0))
                .as("UTF-16")
                .isEqualTo(expected);
        assertThat(read(clean + "\n\n  \n", 0)).as("blank lines at the end").isEqualTo(expected);
        assertThat(read(clean.replaceAll("(?m)^.(.{59}COMMENT)", "\u00E9$1"), 0))
                .as("Latin-1")
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @MethodSource("texts")
    @Timeout(60)
    void damageIsCountedOrRefusedAndNeverThrown(String file) throws IOException {
        byte[] clean = Shared.bytes(file);
        Random random = new Random(file.hashCode());
        int read = 0;
        for (int trial = 0; trial < 40; trial++) {
            byte[] bytes = Arrays.copyOf(clean, 1 + random.nextInt(min(clean.length, 80_000)));
            for (int hits = 0; hits < 1 + trial; hits++) {
                int at = random.nextInt(bytes.length);
                if (random.nextInt(4) == 0) {
                    System.arraycopy(bytes, random.nextInt(at + 1), bytes, at, min(200, bytes.length - at));
                } else {
                    bytes[at] = (byte) "\n 9-.>*E\u00FF".charAt(random.nextInt(9));
                }
            }
            try {
                Samples.items(Files.write(folder.resolve("damaged"), bytes), 0);
                read++;
            } catch (BadInputException refused) {
                assertThat(refused).hasMessageContaining("damaged: ");
            }
        }
        assertThat(read).isGreaterThan(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut0-2015-194/rover.obs.gz", "formats/rinex/wsra0010.21o"})
    void aFileCutInARecordGivesAllBeforeItAndAFault(String file) throws IOException {
        String clean = Shared.text(file);
        List<String> whole = read(clean, 0);
        assertThat(read(clean.substring(0, clean.lastIndexOf('.') + 2), 1))
                .isEqualTo(whole.subList(0, whole.size() - 1));
    }

    @ParameterizedTest
    @CsvSource({"tokyo-tsukishima-2020/truth.csv,35.667573974", "tokyo-tsukishima-2020/imu.csv.gz,0.03151"})
    void aTableMayComeFromASpreadsheet(String file, double firstValue) throws IOException {
        List<String> rows = Shared.text(file).lines().limit(200).toList();
        String clean = String.join("\n", rows);
        String reversed = rows.stream()
                .map(row -> Stream.of(row.split(",")).reduce("\"a, b\"", (rest, cell) -> cell + "," + rest))
                .collect(Collectors.joining("\n"));
        List<String> expected = read(clean, 0);
        assertThat(Samples.items(Shared.data(file), 0).get(0).row()[0]).isEqualTo(firstValue);
        assertThat(expected).hasSize(199);
        assertThat(read(clean.replace(',', ';').replace('.', ','), 0))
                .as("decimal commas")
                .isEqualTo(expected);
        assertThat(read(clean.replace(',', '\t'), 0)).as("tabs").isEqualTo(expected);
        assertThat(read(reversed, 0)).as("other columns").isEqualTo(expected);
        assertThat(read("Drive of 5 November,,\n,,\n" + clean.toUpperCase(Locale.ROOT) + "\n,,,\n", 0))
                .as("a title")
                .isEqualTo(expected);
        assertThat(read(clean.replace('.', ','), 199))
                .as("decimal commas between commas")
                .isEmpty();
    }

    @Test
    void aStrengthWithFewerDecimalsIsTheSameNumber() throws IOException {
        String clean = Shared.text("hk-klt-2021/rover.obs.gz");
        assertThat(read(clean.replace("     33.000 ", "       33.0 "), 0)).isEqualTo(read(clean, 0));
    }

    @Test
    void joinedHatanakaFilesAreReadToTheEnd() throws IOException {
        String one = Shared.text("formats/rinex/wsra0010.21d");
        assertThat(read(one + Shared.text("formats/rinex/ACOR00ESP_R_20213550000_01D_30S_MO.crx"), 0))
                .hasSize(17 + 25);
    }

    @Test
    void eventRecordsBetweenEpochsChangeNothing() throws IOException {
        String clean = Shared.text("cut0-2015-194/rover.obs.gz");
        String event = ">                              4  1\n"
                + String.format("%-60sCOMMENT\n", "> antenna cable changed") + "> 2015 07 13 12 00  5.0000000  5  0\n";
        assertThat(read(clean.replaceFirst("(?=> 2015 07 13 12 00 10)", event), 0))
                .isEqualTo(read(clean, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gz", "bzip2", "xz", "zip", "Z"})
    void compressionChangesNothing(String kind) throws IOException {
        byte[] plain = Shared.bytes("formats/rinex/wsra0010.21d");
        assertThat(describe(Files.write(folder.resolve("ANY name.txt"), packed(kind, plain)), 0))
                .isEqualTo(read(new String(plain, ISO_8859_1), 0));
    }

    @Test
    void aCutOffDownloadGivesItsFirstPart() throws IOException {
        byte[] packed = Files.readAllBytes(Shared.data("hk-klt-2021/rover.obs.gz"));
        List<Epoch> part = Samples.epochs(
                Samples.items(Files.write(folder.resolve("part"), Arrays.copyOf(packed, packed.length / 2)), 0));
        assertThat(part)
                .hasSizeGreaterThan(100)
                .isEqualTo(Samples.epochs("hk-klt-2021/rover.obs.gz").subList(0, part.size()));
    }

    @Test
    @Timeout(60)
    void inputPastALimitIsRefused() throws IOException {
        String header = Shared.text("cut0-2015-194/rover.obs.gz").split("(?<=END OF HEADER)")[0] + "\n";
        assertThatThrownBy(() -> read(header + "9".repeat(100_000), 0)).hasMessageContaining("longer than the limit");
        String huge = Shared.text("ucr-2021-052/ustec.21i.gz")
                .replace("  -150.0 -50.0   1.0    ", "  -150.0 -50.0 0.001    ");
        assertThatThrownBy(() -> read(huge, 0)).hasMessageContaining("the limit is 200000");
        Path bomb = Files.write(
                folder.resolve("bomb"), packed("gz", (header + "\n".repeat(60_000_000)).getBytes(ISO_8859_1)));
        assertThatThrownBy(() -> Samples.items(bomb, 0)).hasMessageContaining("150 times its size");
    }

    private static byte[] packed(String kind, byte[] plain) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        if (kind.equals("Z")) {
            // Nine-bit literals, with the table cleared before it would need a tenth bit.
            BitSet bits = new BitSet();
            int codes = 0;
            for (byte value : plain) {
                for (int code : codes % 248 == 247 ? new int[] {256, value & 0xFF} : new int[] {value & 0xFF}) {
                    for (int bit = 0; bit < 9; bit++) {
                        bits.set(9 * codes + bit, (code >> bit & 1) == 1);
                    }
                    codes++;
                }
            }
            bytes.write(new byte[] {0x1F, (byte) 0x9D, (byte) 0x90});
            bytes.write(Arrays.copyOf(bits.toByteArray(), (9 * codes + 7) / 8));
            return bytes.toByteArray();
        }
        try (OutputStream out = kind.equals("zip")
                ? new ZipOutputStream(bytes)
                : new CompressorStreamFactory().createCompressorOutputStream(kind, bytes)) {
            if (out instanceof ZipOutputStream zip) {
                zip.putNextEntry(new ZipEntry("inside"));
            }
            out.write(plain);
        }
        return bytes.toByteArray();
    }

    private List<String> read(String text, int faults) throws IOException {
        return describe(Files.write(folder.resolve("file"), text.getBytes(ISO_8859_1)), faults);
    }

    private static List<String> describe(Path file, int faults) {
        try (Recording recording = new Recording(file, 0)) {
            List<String> items = Stream.generate(recording::next)
                    .takeWhile(Objects::nonNull)
                    .map(SavedFilesTest::content)
                    .toList();
            assertThat(recording.faults().count())
                    .as("%s", recording.faults().first())
                    .isEqualTo(faults);
            return items;
        }
    }

    /** Records compare their arrays by identity, so this spells them out. */
    private static String content(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(SavedFilesTest::content).toList().toString();
        }
        if (value instanceof Item item) {
            return item.gpsNs()
                    + item.source()
                    + Arrays.toString(item.row())
                    + Objects.hash(item.epoch(), item.antennaEcefM())
                    + content(item.corrections());
        }
        Object array = value instanceof Klobuchar k
                ? List.of(Arrays.hashCode(k.alpha()), Arrays.hashCode(k.beta()))
                : value instanceof TecGrid grid
                        ? Arrays.hashCode(grid.tecu())
                        : value instanceof PreciseOrbit orbit ? Arrays.hashCode(orbit.positionsM()) : value;
        return array.toString();
    }
}
