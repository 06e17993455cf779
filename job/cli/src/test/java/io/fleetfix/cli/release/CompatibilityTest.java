package io.fleetfix.cli.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.ImuSettings;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.positioning.testing.Shared;
import io.fleetfix.service.config.Caster;
import io.fleetfix.service.config.ServiceSettings;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** This build against the surface and the formats of each release in {@code fixtures/}. A failure here is mended in the code, never in a fixture. */
@ParameterizedClass
@MethodSource("releases")
@Timeout(240)
class CompatibilityTest {

    /** A constructor, method or field of a result, but for the constants of its enums. */
    private static final Pattern RESULT_MEMBER = Pattern.compile(
            "java public (?!.*(enum|record|class) )(?!static (\\S+(Kind|State|Severity|Mode|Carrier)) \\2\\.[A-Z_]+$)"
                    + "(.* )?io\\.fleetfix\\.positioning\\.result\\.\\S*?(?<name>\\w+)(\\(.*)?");

    @Parameter
    Path release;

    @TempDir
    Path folder;

    static Stream<Path> releases() {
        return Stream.of(Shared.ROOT.resolve("fixtures").toFile().listFiles(File::isDirectory))
                .map(File::toPath)
                .sorted();
    }

    @Test
    void flagsKeysRoutesColumnsAndTheJavaApiAreAllStillThere() throws IOException {
        List<String> promised = promised();
        Set<String> today = Surface.of(Fixtures.solve(release, folder));

        assertThat(promised)
                .as("promised, and gone")
                .filteredOn(line -> !line.startsWith(Surface.DEMAND) && !today.contains(line))
                .isEmpty();
        assertThat(today)
                .as("newly asked of existing callers")
                .filteredOn(line ->
                        line.startsWith(Surface.DEMAND) && !promised.contains(line) && isOfSomethingOld(line, promised))
                .isEmpty();
    }

    @Test
    void ofTheResultsOnlyFieldsAndConstantsArePromised() throws IOException {
        List<String> shown = promised().stream()
                .map(line -> line.replaceAll(".*[ .]result\\.", ""))
                .toList();

        assertThat(shown)
                .contains(
                        "Solution",
                        "Solution.hplM()",
                        "Solution.sigmaNM()",
                        "Solution.time()",
                        "Alert.kind()",
                        "Mode.PPP")
                .doesNotContain("Solution.hashCode()", "Solution.asLate()", "Mode.values()", "PhaseReport.NONE")
                .noneMatch(line -> line.startsWith("Solution("));
    }

    @Test
    void everySchemaReadsWhatItsPredecessorWrote() throws IOException {
        for (Class<?> type : Stream.of(Fixtures.INPUTS, Fixtures.OF_SERVICE, Fixtures.OUTPUTS, Fixtures.FILES_AND_STATE)
                .flatMap(List::stream)
                .toList()) {
            Schema old = released(type);
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(
                                    Codec.of(type).schema(), old)
                            .getResult()
                            .getIncompatibilities())
                    .as(old.getName())
                    .isEmpty();
            if (!Fixtures.FILES_AND_STATE.contains(type)) {
                assertThat(Codec.of(type)
                                .recognises(ByteBuffer.allocate(10)
                                        .order(ByteOrder.LITTLE_ENDIAN)
                                        .put(new byte[] {(byte) 0xC3, 1})
                                        .putLong(SchemaNormalization.parsingFingerprint64(old))
                                        .array()))
                        .as("%s is today's, or in schemas/history", old.getName())
                        .isTrue();
            }
        }
    }

    @Test
    void aConsumerWithTheOldSchemaStillReadsTheOutput() throws IOException {
        for (Class<?> type : Fixtures.OUTPUTS) {
            assertThat(layout(Codec.of(type).schema()))
                    .startsWith(layout(released(type)).toArray(String[]::new));
        }
    }

    @Test
    void aRecordOfEveryTopicKeepsItsValues() throws IOException {
        for (Class<?> type : Stream.concat(Fixtures.INPUTS.stream(), Fixtures.OUTPUTS.stream())
                .toList()) {
            if (!Files.readString(release.resolve("schemas.jsonl")).contains('"' + type.getSimpleName() + '"')) {
                continue; // This kind of record is newer than the release.
            }
            byte[] bytes = Files.readAllBytes(release.resolve("records/" + type.getSimpleName() + ".bin"));
            Object byAvro = new GenericDatumReader<>(released(type))
                    .read(null, DecoderFactory.get().binaryDecoder(bytes, 10, bytes.length - 10, null));

            assertThat(reread(Codec.of(type), bytes, released(type))).hasToString(byAvro.toString());
        }
    }

    @Test
    void releasedOutputHasItsTimeInUtcAndAnId() throws IOException {
        Solution solution =
                Codec.of(Solution.class).fromSingleObject(Files.readAllBytes(release.resolve("records/Solution.bin")));
        Alert alert = Codec.of(Alert.class).fromSingleObject(Files.readAllBytes(release.resolve("records/Alert.bin")));

        JsonNode json = new ObjectMapper().readTree(Codec.of(Solution.class).toJson(solution));
        assertThat(Instant.parse(json.get("time_utc").asText())).isEqualTo(solution.time());
        assertThat(json.get("carrier").asText()).isEqualTo(Fixtures.isFirst(release) ? "none" : "fixed");
        if (released(Solution.class).getField("along_track_pl_m") == null) {
            assertThat(json.get("along_track_pl_m")).isEqualTo(json.get("hpl_m"));
            assertThat(json.get("cross_track_pl_m")).isEqualTo(json.get("hpl_m"));
        }
        assertThat(alert.id()).isEqualTo(alert.raisedAt(alert.gpsNs()).id());
    }

    @Test
    void theConfigurationIsRead() throws IOException {
        String text = Files.readString(release.resolve("fleetfix.conf"));
        Settings settings = Settings.parse(text);

        assertThat(settings.frames().get("base").translationM()).isEqualTo(new Vector3(-1.05, 1.56, 0.02));
        assertThat(new ImuSettings(settings.values()).of("van-1").mounting().z().z())
                .isCloseTo(-1, within(1e-9));
        assertThat(ServiceSettings.parse(text).casters())
                .extracting(Caster::address)
                .containsExactly("caster.example.org:443/SSR", "caster.example.org:2101/BASE");
    }

    private List<String> promised() throws IOException {
        String fields = Files.readString(release.resolve("schemas.jsonl"))
                .replace("_", "")
                .toLowerCase(Locale.ROOT);
        return Files.readAllLines(release.resolve("surface.txt")).stream()
                .filter(line -> isShown(line, fields))
                .toList();
    }

    /** The manual shows programs that read a result's fields and its time, and none that makes or changes one. */
    private static boolean isShown(String line, String fields) {
        Matcher member = RESULT_MEMBER.matcher(line);
        return !member.matches()
                || line.endsWith(".time()")
                || line.endsWith("()")
                        && fields.contains("{\"name\":\"" + member.group("name").toLowerCase(Locale.ROOT) + '"');
    }

    /** A new command, route or interface may ask for what it likes. */
    private static boolean isOfSomethingOld(String demand, List<String> promised) {
        Matcher subject = Pattern.compile("(command \\S+ |route \\S+ )|([\\w.$]+)\\.\\w+\\(")
                .matcher(demand);
        assertThat(subject.find()).as(demand).isTrue();
        return promised.stream()
                .anyMatch(line ->
                        subject.group(1) != null ? line.startsWith(subject.group(1)) : line.endsWith(subject.group(2)));
    }

    private Schema released(Class<?> type) throws IOException {
        return Files.readAllLines(release.resolve("schemas.jsonl")).stream()
                .map(line -> new Schema.Parser().parse(line))
                .filter(schema -> schema.getName().equals(type.getSimpleName()))
                .findFirst()
                .orElse(Codec.of(type).schema());
    }

    private static List<String> layout(Schema schema) {
        return schema.getFields().stream()
                .map(field -> field.name() + " " + SchemaNormalization.toParsingForm(field.schema()))
                .toList();
    }

    /** Read and written by this build, then read with the released schema. */
    private static <T> Object reread(Codec<T> codec, byte[] bytes, Schema released) throws IOException {
        return new GenericDatumReader<>(codec.schema(), released)
                .read(null, DecoderFactory.get().binaryDecoder(codec.toBare(codec.fromSingleObject(bytes)), null));
    }
}
