package io.fleetfix.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UbxLogTest {
    @Test
    void aUbxLogAloneGivesPositions(@TempDir Path out) throws IOException {
        Cli run = Cli.run("solve", "--obs", Drive.WALK.file("rover.ubx.gz"), "--out", out)
                .succeeded();
        assertThat(run.err()).contains("rover.ubx.gz", "damaged records");
        List<Map<String, String>> rows = Cli.rows(out.resolve("solutions.csv"));
        assertThat(rows)
                .hasSize(750)
                .filteredOn(row -> row.get("mode").equals("broadcast"))
                .hasSizeGreaterThan(600);
        assertThat(rows.get(0)).containsEntry("mode", "none").containsEntry("lat_deg", "");
        assertThat(Drive.position(rows.get(749))
                        .minus(Outcome.position(
                                Drive.WALK.outcome("off").solutions.get(749)))
                        .norm())
                .isLessThan(2);
    }
}
