package io.fleetfix.positioning.join.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.timeline.SatelliteReport;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.testing.Collected;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FleetMonitorTest {
    /** Each report is "kilometres east:error in metres". */
    @ParameterizedTest
    @CsvSource({
        "two places agree,                          0:20 5:22,            true",
        "a queue in one street,                     0:20 0:20 0.1:21 0.4:20, false",
        "two streets with different reflections,    0:12 5:40,            false",
        "most places find it sound,                 0:20 5:20 10:0 15:0 20:0, false",
        "one place does not see the fault,          0:-9 5:-9 10:-8 15:0, true"
    })
    void raisesOnlyWhenPlacesAgree(String name, String reports, boolean raised) {
        LocalFrame town = LocalFrame.at(Geodetic.ofDegrees(22.3, 114.2, 0).ecefM());
        FleetMonitor.Window window = null;
        for (String report : reports.split(" ")) {
            Vector3 placeM = town.positionEcefM(new Vector3(0, 1000 * Double.parseDouble(report.split(":")[0]), 0));
            window = add(
                    window,
                    new SatelliteReport(
                            Collected.G05,
                            Collected.START_MS,
                            SatelliteReport.cell(placeM),
                            Integer.parseInt(report.split(":")[1])));
        }
        List<Alert> alerts = new ArrayList<>();
        new FleetMonitor(Settings.DEFAULT).close(Collected.G05, Collected.START_MS, window, null, alerts::add);
        assertThat(alerts).as(name).hasSize(raised ? 1 : 0);
    }

    @Test
    void theSampleOfALargeFleetDoesNotDependOnTheOrderOfArrival() {
        List<SatelliteReport> reports = new ArrayList<>(LongStream.range(0, 2000)
                .mapToObj(cell -> new SatelliteReport(Collected.G05, 9999, cell, 0))
                .toList());
        Set<FleetMonitor.Window> windows = new HashSet<>();
        for (int seed = 0; seed < 3; seed++) {
            Collections.shuffle(reports, new Random(seed));
            windows.add(reports.stream().reduce((FleetMonitor.Window) null, FleetMonitorTest::add, (a, b) -> a));
        }
        assertThat(windows).singleElement().satisfies(window -> assertThat(window.reports())
                .hasSize(512));
    }

    private static FleetMonitor.Window add(FleetMonitor.Window window, SatelliteReport report) {
        return ReportSample.merge(window, new FleetMonitor.Window(List.of(report)));
    }
}
