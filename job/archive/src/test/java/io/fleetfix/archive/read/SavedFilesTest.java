package io.fleetfix.archive.read;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.testing.Shared;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.RecordComponent;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as editors, loggers and downloads leave them. */
class SavedFilesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void howATextWasSavedChangesNothing(MadeUp file) throws IOException {
        isTheSameHoweverSaved(file.text());
    }

    @Test
    void norDoesItChangeRealFilesOfEachKind() throws IOException {
        for (String file : List.of(
                "formats/rinex/wsra0010.21d",
                "formats/rinex/07590920.05n",
                "formats/rinex/KMS300DNK_R_20221591000_01H_MN.rnx.gz",
                "ucr-2021-052/ustec/202102212200_TEC.txt",
                "formats/products/igs15904.clk",
                "formats/products/igs20-excerpt.atx.gz")) {
            isTheSameHoweverSaved(Shared.text(file));
        }
    }

    private void isTheSameHoweverSaved(String clean) throws IOException {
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
    @EnumSource
    @Timeout(60)
    void damageIsCountedOrRefusedAndNeverThrown(MadeUp file) throws IOException {
        byte[] clean = file.text().getBytes(ISO_8859_1);
        Random random = new Random(file.name().hashCode());
        int read = 0;
        for (int trial = 0; trial < 40; trial++) {
            byte[] bytes = Arrays.copyOf(clean, 1 + random.nextInt(clean.length));
            for (int hits = 0; hits <= trial / 4; hits++) {
                int at = random.nextInt(bytes.length);
                if (random.nextInt(4) == 0) {
                    System.arraycopy(bytes, random.nextInt(at + 1), bytes, at, min(200, bytes.length - at));
                } else {
                    bytes[at] = (byte) "\n 9-.>*E\"\u00FF".charAt(random.nextInt(10));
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
    @EnumSource(names = {"RINEX_3_OBSERVATIONS", "RINEX_2_OBSERVATIONS"})
    void aFileCutInARecordGivesAllBeforeItAndAFault(MadeUp file) throws IOException {
        String clean = file.text();
        List<String> whole = read(clean, 0);
        assertThat(read(clean.substring(0, clean.lastIndexOf('.') + 2), 1))
                .isEqualTo(whole.subList(0, whole.size() - 1));
    }

    @ParameterizedTest
    @CsvSource({"TRACK,48.1", "IMU,0.03125"})
    void aTableMayComeFromASpreadsheet(MadeUp file, double firstValue) throws IOException {
        List<String> rows = file.text().lines().toList();
        String clean = String.join("\n", rows);
        String reversed = rows.stream()
                .map(row -> Stream.of(row.split(",")).reduce("\"a, b\"", (rest, cell) -> cell + "," + rest))
                .collect(Collectors.joining("\n"));
        List<String> expected = read(clean, 0);
        assertThat(Samples.items(folder.resolve("file"), 0).get(0).row()[0]).isEqualTo(firstValue);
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
        String clean = MadeUp.RINEX_3_OBSERVATIONS.text();
        assertThat(read(clean.replace("    33.000", "      33.0"), 0)).isEqualTo(read(clean, 0));
    }

    @Test
    void joinedHatanakaFilesAreReadToTheEnd() throws IOException {
        assertThat(read(MadeUp.HATANAKA.text().repeat(2), 0)).hasSize(2 * MadeUp.EPOCHS);
    }

    @Test
    void eventRecordsBetweenEpochsChangeNothing() throws IOException {
        String clean = MadeUp.RINEX_3_OBSERVATIONS.text();
        // The second comment is padded to 60 bytes, as programs do it, and so has fewer characters.
        String event = ">                              4  2\n"
                + MadeUp.header("> antenna cable changed", "COMMENT")
                + MadeUp.header(new String("アンテナを交換".getBytes(StandardCharsets.UTF_8), ISO_8859_1), "COMMENT")
                + "> 2025 06 02 12 00  9.5000000  5  0\n";
        assertThat(read(clean.replace("> 2025 06 02 12 00 10", event + "> 2025 06 02 12 00 10"), 0))
                .isEqualTo(read(clean, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gz", "bzip2", "xz", "zip", "tar", "Z"})
    void compressionChangesNothing(String kind) throws IOException {
        byte[] plain = MadeUp.HATANAKA.text().getBytes(ISO_8859_1);
        assertThat(describe(Files.write(folder.resolve("ANY name.txt"), packed(kind, plain)), 0))
                .isEqualTo(read(new String(plain, ISO_8859_1), 0));
    }

    @Test
    void aCutOffDownloadGivesItsFirstPart() throws IOException {
        byte[] packed = packed("gz", MadeUp.RINEX_3_OBSERVATIONS.text().getBytes(ISO_8859_1));
        List<Epoch> part = Samples.epochs(
                Samples.items(Files.write(folder.resolve("part"), Arrays.copyOf(packed, packed.length / 2)), 0));
        assertThat(part).hasSizeGreaterThan(10).isEqualTo(MadeUp.epochs().subList(0, part.size()));
    }

    @Test
    @Timeout(60)
    void inputPastALimitIsRefused() throws IOException {
        String header = MadeUp.RINEX_3_OBSERVATIONS.text().split("(?<=END OF HEADER)")[0] + "\n";
        assertThatThrownBy(() -> read(header + "9".repeat(100_000), 0)).hasMessageContaining("longer than the limit");
        String huge = MadeUp.IONEX.text().replace("     0.0  15.0   5.0", "     0.0  15.0 .0001");
        assertThatThrownBy(() -> read(huge, 0)).hasMessageContaining("the limit is 200000");
        Path bomb = Files.write(
                folder.resolve("bomb"), packed("gz", (header + "\n".repeat(60_000_000)).getBytes(ISO_8859_1)));
        assertThatThrownBy(() -> Samples.items(bomb, 0)).hasMessageContaining("150 times its size");
        Path zipped = Files.write(folder.resolve("zipped"), packed("zip", new byte[60_000_000]));
        assertThatThrownBy(() -> Contents.of(zipped)).hasMessageContaining("150 times its size");
    }

    @Test
    void anArchivesFilesAreReadByKindWithEachKindsPiecesJoined() throws IOException {
        byte[] observations = MadeUp.RINEX_3_OBSERVATIONS.text().getBytes(ISO_8859_1);
        Path file = folder.resolve("station.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            for (Map.Entry<String, byte[]> member : List.of(
                    Map.entry("readme.txt", "Thank you.".getBytes(ISO_8859_1)),
                    Map.entry("site.obs.001", Arrays.copyOf(observations, 9000)),
                    Map.entry("site.obs.002", Arrays.copyOfRange(observations, 9000, observations.length)),
                    Map.entry("__MACOSX/._site.nav.gz", new byte[80]),
                    Map.entry(
                            "site.nav.gz",
                            packed("gz", MadeUp.RINEX_3_NAVIGATION.text().getBytes(ISO_8859_1))))) {
                zip.putNextEntry(new ZipEntry(member.getKey()));
                zip.write(member.getValue());
            }
        }
        Contents contents = Contents.of(file);
        assertThat(contents.unknown()).containsExactly("readme.txt");
        assertThat(contents.parts())
                .map(part -> describe(part, 0))
                .containsExactly(
                        read(MadeUp.RINEX_3_OBSERVATIONS.text(), 0), read(MadeUp.RINEX_3_NAVIGATION.text(), 0));
        assertThatThrownBy(() -> Samples.items(file, 0)).hasMessageContaining("(site.obs.001, site.nav.gz); unpack it");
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
        if (kind.equals("tar")) {
            try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
                TarArchiveEntry entry = new TarArchiveEntry("inside");
                entry.setSize(plain.length);
                tar.putArchiveEntry(entry);
                tar.write(plain);
                tar.closeArchiveEntry();
            }
            return packed("gz", bytes.toByteArray());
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
        return describe(FilePart.whole(file), faults);
    }

    private static List<String> describe(FilePart file, int faults) {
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
        if (value instanceof Record record) {
            return content(Stream.of(record.getClass().getRecordComponents())
                    .map(part -> component(record, part))
                    .toList());
        }
        return Arrays.deepToString(new Object[] {value});
    }

    private static Object component(Record record, RecordComponent part) {
        try {
            return part.getAccessor().invoke(record);
        } catch (ReflectiveOperationException hidden) {
            throw new IllegalStateException(hidden);
        }
    }
}
