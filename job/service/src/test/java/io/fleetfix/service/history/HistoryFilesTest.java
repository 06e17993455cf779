package io.fleetfix.service.history;

import static io.fleetfix.service.testing.Samples.solution;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** History's files as other programs and other releases meet them. */
class HistoryFilesTest {
    @TempDir
    Path folder;

    private Database database;

    @BeforeEach
    void open() throws IOException, SQLException {
        database = new Database(folder);
    }

    @AfterEach
    void close() throws SQLException {
        database.close();
    }

    /** The tag is of midnight, so the true time is of the day before. */
    @Test
    void aRowOfAnEarlierReleaseIsKnownByItsTagAndGetsTheNewColumns() throws Exception {
        store(solution("van", 10, Mode.DGNSS, 2.5));
        Path file = files().get(0);
        database.writeParquet(
                "SELECT * EXCLUDE (along_track_pl_m, cross_track_pl_m, clock_offset_s, hdop, usable) FROM "
                        + Database.scan(List.of(file)),
                folder.resolve("old"));
        Files.move(folder.resolve("old"), file, StandardCopyOption.REPLACE_EXISTING);

        store(solution("van", 10, Mode.DGNSS, 1, 0.4));
        store(solution("van", 11, Mode.DGNSS, 1, 0.4));
        store(solution("van", 11, Mode.DGNSS, 1, -0.3));
        merge();

        assertThat(new History(folder).page("van", Span.ALWAYS, 9).solutions())
                .extracting(one -> one.time() + " " + one.crossTrackPlM() + " " + one.usable())
                .containsExactly("2026-03-02T00:00:00Z 2.5 true", "2026-03-02T00:00:00.600Z 1.0 true");
        assertThat(column("SELECT along_track_pl_m FROM " + glob())).containsExactly("2.5", "1.0");
    }

    @Test
    void thinningKeepsAnUnusableEpochBesideWiderLevels() throws Exception {
        store(solution("van", 100, Mode.DGNSS, 5));
        store(solution("van", 101, Mode.DGNSS, 1).asUnusable());
        store(solution("van", 102, Mode.DGNSS, 5));

        assertThat(new History(folder).thinned("van", Span.ALWAYS, 1).solutions())
                .extracting(Solution::usable)
                .containsExactly(false);
    }

    @Test
    void aMergedFileHasNoEncodingThatSparkLacks() throws Exception {
        for (int batch = 0; batch < 2; batch++) {
            try (PartitionWriter<Solution> writer = writer()) {
                for (int second = 0; second < 500; second++) {
                    writer.add(solution("van", 100 + 500 * batch + second), 0);
                }
                writer.commit("topic", 0, 0);
            }
        }
        merge();

        assertThat(files()).hasSize(1);
        assertThat(column("SELECT DISTINCT encodings FROM parquet_metadata(" + glob() + ")"))
                .isNotEmpty()
                .isSubsetOf("PLAIN", "PLAIN_DICTIONARY", "RLE_DICTIONARY");
    }

    @Test
    void aQueryOfTheFolderDuringMergesGetsEachRowOnce() throws Exception {
        store(solution("van", 100));
        FutureTask<Void> writing = new FutureTask<>(() -> {
            try (Database own = new Database(folder);
                    PartitionWriter<Solution> writer = new PartitionWriter<>(folder, Table.SOLUTIONS, 0, own)) {
                for (int second = 1; second < 30; second++) {
                    writer.add(solution("van", 100 + second), 0);
                    writer.commit("topic", 0, 0);
                    writer.files.tidy(Span.DAY_MS, 0);
                }
            }
            return null;
        });
        new Thread(writing).start();
        String whole = "SELECT count(*) = count(DISTINCT gps_tow) AND count(*) = max(gps_tow) - min(gps_tow) + 1 FROM "
                + glob();
        while (!writing.isDone()) {
            assertThat(new History(folder).page("van", Span.ALWAYS, 99).solutions())
                    .isNotEmpty()
                    .doesNotHaveDuplicates();
            try {
                assertThat(column(whole)).containsExactly("true");
            } catch (SQLException replaced) {
                // A query that meets a swap may fail. It must not give a wrong answer.
            }
        }
        writing.get();
        assertThat(column("SELECT count(*) FROM " + glob())).containsExactly("30");
    }

    @Test
    void aKillJustAfterAMergeWasCommittedDoublesNothingAndIsMended() throws Exception {
        store(solution("van", 100));
        store(solution("van", 101));
        List<Path> small = files();
        for (Path file : small) {
            Files.copy(file, folder.resolve(file.getFileName()));
        }
        merge();
        Path merged = files().get(0);
        Files.move(merged, Manifest.staged(merged));
        for (Path file : small) {
            Files.move(folder.resolve(file.getFileName()), file);
        }
        assertThat(column("SELECT count(*) FROM " + glob())).containsExactly("2");
        assertThat(new History(folder).page("van", Span.ALWAYS, 9).total()).isEqualTo(2);

        writer().close();

        assertThat(merged.getParent().toFile().listFiles()).containsExactly(merged.toFile());
        assertThat(column("SELECT count(*) FROM " + glob())).containsExactly("2");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void theUnpackedLibraryIsRemovedSoThatAKillLeavesNothing() throws IOException {
        assertThat(Files.readAllLines(Path.of("/proc/self/maps")))
                .filteredOn(line -> line.contains("libduckdb_java"))
                .isNotEmpty()
                .allMatch(line -> line.endsWith("(deleted)"));
    }

    private PartitionWriter<Solution> writer() throws IOException, SQLException {
        return new PartitionWriter<>(folder, Table.SOLUTIONS, 0, database);
    }

    private void store(Solution solution) throws IOException, SQLException {
        try (PartitionWriter<Solution> writer = writer()) {
            writer.add(solution, 0);
            writer.commit("topic", 0, 0);
        }
    }

    private void merge() throws IOException, SQLException {
        try (PartitionWriter<Solution> writer = writer()) {
            writer.files.tidy(Span.DAY_MS, 0);
        }
    }

    private List<Path> files() throws IOException {
        return Manifest.filesOf(folder, Table.SOLUTIONS).stream()
                .map(file -> folder.resolve(file.path()))
                .toList();
    }

    private String glob() {
        return "'" + folder + "/solutions/*/*.parquet'";
    }

    private List<String> column(String query) throws SQLException {
        List<String> values = new ArrayList<>();
        database.query(query, row -> values.add(row.getString(1)));
        return values;
    }
}
