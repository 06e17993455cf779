package io.fleetfix.analysis.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each test plants a cause in written results, and finds it named on the page. */
class PlantedCausesTest extends WrittenResults {

    private static final String SIGNALS =
            "vehicle,gps_week,gps_tow,satellite,azimuth_deg,elevation_deg,residual_m,sigma_m,weight,phase_weight,ambiguity";

    /**
     * Eight satellites stand on the horizon, and more overhead. A southern range that is 16 m long moves the position
     * 4 m north, and leaves these residuals.
     */
    @Test
    void theSatelliteThatMovedThePositionIsNamedAndARejectedOneStandsApartAlsoInTheNinthVehicle() throws IOException {
        List<String> rows = new ArrayList<>();
        List<String> signals = new ArrayList<>(List.of(SIGNALS));
        for (int n = 1; n <= 9; n++) {
            rows.addAll(track("van-" + n, 60, s -> fix(s, s >= 30 && s < 42 ? 4 : 0, 3, "none")));
            for (int s = 0; s < 60; s++) {
                double faultM = s >= 30 && s < 42 ? 16 : 0;
                for (int k = 0; k < 8; k++) {
                    double residualM = (k == 4 ? faultM : 0) - faultM / 8 + faultM / 4 * Math.cos(k * Math.PI / 4);
                    signals.add(start("van-" + n, s) + "G0" + k + "," + 45 * k + ",0," + residualM + ",1,1,,");
                    signals.add(start("van-" + n, s) + "G1" + k + ",0,90,0,1,1,,");
                }
                signals.add(start("van-" + n, s) + "R09,180,20,40,1,0,,");
            }
        }
        solutions(rows);
        Files.write(folder.resolve("signals.csv"), signals);
        References.Given[] references = new References.Given[9];
        for (int n = 0; n < 9; n++) {
            references[n] = truth("van-" + (n + 1), "truth.csv", 0, 60, 0);
        }

        assertThat(text(page(references)).split("Worst stretches", -1))
                .hasSize(10)
                .filteredOn(part -> part.contains("|1|2025-06-02 12:00:30|12 s|")
                        && part.contains(
                                "|Error of 4.00 m, OVER its protection level of 3.00 m|G04 adds 4.0 m|R09 +40.0 m|"))
                .hasSize(9);
        // The same residuals, with an error that points the other way.
        assertThat(text(page(truth("van-1", "north.csv", 30, 42, 9))))
                .contains("|No satellite explains it|R09 +40.0 m|");
    }

    @Test
    void whatMisledComesBeforeALargerErrorWithinItsLevelAndBeforeAHole() throws IOException {
        solutions(track("van", 200, s -> switch (s) {
            case 20 -> fix(s, 160, 300, "none");
            case 21 -> fix(s, 148, 27, "none");
            case 60 -> fix(s, 0, 2, "none").replace(",0,1,1,2,", ",12,1,1,2,");
            case 90 -> fix(s, 0.4, 0.5, "fixed");
            case 120 -> lost();
            case 150 -> fix(s, 0, 2, "none").replace(",0,1,1,2,", ",8,1,1,2,");
            default -> fix(s, 0, 2, "none");
        }));

        assertThat(text(page(truth(null, "truth.csv", 0, 200, 0))))
                .containsSubsequence(
                        "|Error of 148.00 m, OVER its protection level of 27.00 m|",
                        "|Height error of 12.00 m, OVER its protection level of 9.00 m|",
                        "|Wrong fix. Error of 0.40 m",
                        "|No position|",
                        "|Error of 160.00 m, within",
                        "|Height error of 8.00 m, within");
    }

    @Test
    void aFlawlessDriveHasNoWorstStretchAndMissingAlertsAreUnknown() throws IOException {
        solutions(track("van", 50, s -> fix(s, 0.001 * (s % 7), 2, "none")));

        assertThat(text(page(truth(null, "truth.csv", 0, 50, 0))))
                .contains("No stretch went badly", "Its alerts are unknown")
                .doesNotContain("raised no alert");
        Files.writeString(folder.resolve("alerts.jsonl"), "");
        assertThat(page()).contains("It raised no alert");
    }

    /** The phases are reported only at every other epoch. */
    @Test
    void eachLostFixHasItsTimePlaceAndCause() throws IOException {
        solutions(track("van", 100, s -> switch (s / 5) {
            case 4 -> fix(s, 0, 2, "float");
            case 8 -> fix(s, 0, 2, "float").replace("dgnss,20,18", "dgnss,6,5");
            case 12 -> fix(s, 0, 2, "none").replace("dgnss", "broadcast");
            case 16 -> fix(s, 0, 2, "float");
            default -> fix(s, 0, 2, "fixed");
        }));
        List<String> signals = new ArrayList<>(List.of(SIGNALS));
        for (int s = 0; s < 100; s++) {
            for (int k = 0; k < 14; k++) {
                String ambiguity = s % 2 == 1 ? "" : s / 5 == 16 ? "float" : "fixed";
                signals.add(start("van", s) + "G" + (10 + k) + ",0,45,0,1,1," + (s / 5 == 4 ? "," : "1," + ambiguity));
            }
        }
        Files.write(folder.resolve("signals.csv"), signals);

        assertThat(text(page()))
                .containsSubsequence(
                        "|2025-06-02 12:00:20|5 s|48.000000, 11.001900|The usable phases fall from 14 to 0",
                        "|Blocked sky: the satellites in view fall from 20 to 6|",
                        "|The corrections ended|",
                        "|The 14 phases slipped",
                        "Track, fixed and float");
    }

    @Test
    void aFleetIsRankedByHarmAndListsEveryVehicle() throws IOException {
        List<String> rows = new ArrayList<>(track("blink", 100, s -> s == 50 ? lost() : fix(s, 0, 2, "none")));
        rows.addAll(track("off", 100, s -> fix(s, s >= 40 && s < 50 ? 29 : 0, 40, "none")));
        List<String> quiet = track("quiet", 100, s -> fix(s, 0, 2, "none"));
        rows.addAll(quiet.subList(0, 11));
        rows.addAll(quiet.subList(89, 100));
        rows.addAll(track("sound", 100, s -> fix(s, 0, 2, "none")));
        solutions(rows);
        Files.writeString(
                folder.resolve("drives.csv"),
                "drive,status,cause\nsound,solved,\nbroken,failed,holds no ephemerides\n");

        assertThat(text(page(truth("off", "truth.csv", 0, 100, 0))))
                .containsSubsequence(
                        "|broken|Failed: holds no ephemerides",
                        "|quiet|78 epochs of 100 without a position|22|22.00",
                        "|off|up to 29 m off",
                        "|blink|1 epoch of 100 without a position",
                        "|sound|");
    }

    @Test
    void aThirdOfADriveIsCountedAsAThirdAndIsNotTheBest() throws IOException {
        solutions(track("van", 30, s -> fix(s, 0.1, 2, "none")));
        Files.move(folder.resolve("solutions.csv"), folder.resolve("smoothed.csv"));
        solutions(track("van", 90, s -> fix(s, 0.5, 2, "none")));
        String scored = page(truth(null, "truth.csv", 0, 90, 0));

        assertThat(List.of(text(page()), text(scored)))
                .allMatch(page -> page.contains("|With a position (%)|100.00|33.33|"));
        assertThat(text(scored))
                .contains("|Horizontal error, mean (m)|0.50|0.10|", "|60 s|48.000001, 11.002900|No data|");
        assertThat(scored).doesNotContain("\"best\">0.10");
    }
}
