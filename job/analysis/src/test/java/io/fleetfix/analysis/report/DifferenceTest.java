package io.fleetfix.analysis.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DifferenceTest {
    private static final String HEADER =
            "vehicle,gps_week,gps_tow,lat_deg,lon_deg,height_m,sigma_n_m,sigma_e_m,sigma_d_m,hpl_m,vpl_m,mode,sats_seen,sats_used,risk,spec_met,penalty\n";

    @TempDir
    Path folder;

    /** The levels are 1 m. The van is too far north for three seconds, and later too high for one. */
    @Test
    void eachStretchBeyondALevelIsListedWithItsWorstEpoch() throws IOException {
        StringBuilder published = new StringBuilder(HEADER + row("=gone", 0, 0, 0));
        StringBuilder again = new StringBuilder(HEADER + row("bus", 0, 0, 0));
        double[] northM = {0.5, 2, 4, 3, 0.5, 0.5, 0.5, 0.5};
        for (int second = 0; second < northM.length; second++) {
            published.append(row("van", second, northM[second], second == 6 ? 1.5 : 0));
            again.append(row("van", second, 0, 0));
        }
        again.append(row("van", 8, 0, 0));

        List<String> gist = Difference.write(
                Files.writeString(folder.resolve("old.csv"), published),
                Files.writeString(folder.resolve("new.csv"), again));

        assertThat(gist.get(0)).startsWith("4 of 8 ").endsWith("in 2 stretches.");
        assertThat(Files.readAllLines(folder.resolve("difference.csv")))
                .endsWith("bus,1,0,0,,,,", "van,9,8,4,0.500,4.000,4.000,1.500")
                .hasSize(3);
        assertThat(Files.readAllLines(folder.resolve("beyond_level.csv")))
                .hasSize(3)
                .endsWith(
                        "van,2026-01-03T23:59:43.000Z,2026-01-03T23:59:45.000Z,3,0.000000,0.000000,4.000,1.000,0.000,1.000,1.000,1.000",
                        "van,2026-01-03T23:59:48.000Z,2026-01-03T23:59:48.000Z,1,0.000000,0.000000,0.500,1.000,1.500,1.000,1.000,1.000");
    }

    private static String row(String vehicle, int second, double northM, double upM) {
        double metresPerDegree = 110_574.3;
        return vehicle + ",2400," + second + "," + northM / metresPerDegree + ",0," + upM
                + ",0.1,0.1,0.1,1,1,dgnss,9,9,0,true,0\n";
    }
}
