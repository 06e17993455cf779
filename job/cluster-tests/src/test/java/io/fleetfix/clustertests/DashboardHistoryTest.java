package io.fleetfix.clustertests;

import static io.fleetfix.positioning.result.Alert.State.CLEARED;
import static io.fleetfix.positioning.result.Alert.State.RAISED;
import static io.fleetfix.positioning.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.service.fleet.FleetSamples;
import io.fleetfix.service.fleet.Views;
import io.fleetfix.service.history.StoredHistory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** The dashboard's view of the past, in Chromium. */
class DashboardHistoryTest extends DashboardCase {
    private static final long START_MS = Instant.parse("2026-03-01T14:00:00Z").toEpochMilli();

    /** How many separate pieces of line the map's track has of one status. */
    private static final String PIECES =
            "document.querySelector('path.track.%s').getAttribute('d').split('M').length - 1 === %d";

    @Test
    void aSpanShowsTrustAlertsAndGapsAndItsMomentCanBeShared() throws Exception {
        server.store(drive(START_MS));
        server.send(new FleetSamples("van-70"));
        open("");
        browser.await("#vehicles", "van-70");
        browser.type("/", "van-7", Keys.ENTER);
        browser.await("#vehicle-facts", "Its history ends at 2026-03-01 14:09:59 UTC");

        browser.click("#span-other");
        browser.driver.executeScript(
                "document.getElementById('span-from').value = '2026-03-01T14:00'; document.getElementById('span-to').value = '2026-03-01T14:10'");
        browser.click("#span-form button");
        browser.await("#vehicle-facts", "At 2026-03-01 14:09:59 UTC: Good");
        assertThat(browser.holds("document.activeElement.id === 'span-other'")).isTrue();
        browser.await("#episodes", "Error bound too large", "14:03:00 UTC, for 40 s");
        assertThat(browser.holds(PIECES.formatted("good", 4))).isTrue();
        assertThat(browser.holds(PIECES.formatted("degraded", 1))).isTrue();
        assertThat(browser.holds(PIECES.formatted("unsafe", 1))).isTrue();

        browser.click(".pin.critical");
        browser.await("#vehicle-facts", "At 2026-03-01 14:03:00 UTC: Do not trust", "24.0 m horizontal");
        browser.screenshot("past");
        browser.find("#cursor").sendKeys(Keys.ARROW_LEFT);
        browser.await("#vehicle-facts", "At 2026-03-01 14:02:59 UTC: Good", "RTK float");
        browser.await("#evidence", "--vehicle=van-7 --from 2026-03-01T14:01:59Z --to 2026-03-01T14:03:59Z");
        String link = "#/vehicle/van-7?at=2026-03-01T14:02:59Z&from=2026-03-01T14:00:00Z&to=2026-03-01T14:10:00Z";
        eventually(() -> assertThat(browser.driver.getCurrentUrl()).isEqualTo(server.url(link)));
        browser.click("#share");
        browser.await("#shared", "Cop");

        new Actions(browser.driver)
                .moveToElement(browser.find("#cursor"), 30, 0)
                .click()
                .perform();
        browser.await("#vehicle-facts", "No data at", "a gap of 130 s", "Last position: 48.1004234, 11.6060000, at");
        assertThat(List.of(browser.count("path.cursor"), browser.count("path.bound")))
                .containsExactly(1, 0);
        assertThat(List.of(chartsHaveInkAt(0.3), chartsHaveInkAt(0.65), chartsHaveInkAt(0.9)))
                .containsExactly(true, false, true);

        browser.resize(true);
        open(link);
        browser.await("#vehicle-facts", "At 2026-03-01 14:02:59 UTC: Good");
        assertThat(browser.holds("document.documentElement.scrollWidth <= 375")).isTrue();
        browser.screenshot("phone-past");
    }

    @Test
    void anAlertThatIsStillUpEndsAtThePresent() throws Exception {
        long nowMs = System.currentTimeMillis() / 1000 * 1000;
        FleetSamples van = new FleetSamples("van-7");
        server.store(List.of(van.at(nowMs - 60_000), van.alert(AlertKind.NO_FIX, RAISED, nowMs - 60_000)));
        open("#/vehicle/van-7?at=" + Instant.ofEpochMilli(nowMs));
        browser.await("#episodes", "not cleared");

        // The strip is 1,000 units wide, and the present is in its middle.
        assertThat(browser.holds("document.querySelector('#strip rect.critical').getAttribute('width') < 250"))
                .isTrue();
    }

    @Test
    void aLongSpanIsThinnedAndKeepsItsGap() throws Exception {
        FleetSamples van = new FleetSamples("van-7");
        server.store(IntStream.range(0, 7200)
                .filter(second -> second < 3000 || second >= 3130)
                .<Record>mapToObj(
                        second -> van.place(48.1, 11.6 + 5e-5 * second).at(START_MS + 1000L * second))
                .toList());

        open("#/vehicle/van-7?from=2026-03-01T15:00+01:00&to=2026-03-01T16:00");
        browser.await("#track-note", "Thinned from 7,070 epochs");
        assertThat(browser.holds(PIECES.formatted("good", 2))).isTrue();

        browser.driver.executeScript("document.querySelector('#charts').scrollIntoView()");
        new Actions(browser.driver)
                .clickAndHold(browser.find(".u-over"))
                .moveByOffset(40, 0)
                .release()
                .perform();
        eventually(() -> assertThat(browser.text("#strip-from")).doesNotContain("14:00:00"));
        browser.await("#vehicle-facts", "Good");
        assertThat(browser.text("#track-note")).isEmpty();
    }

    @Test
    void aPastAlertOfASourceOrASatelliteLeadsToItsVehicles() throws Exception {
        List<Record> results = drive(START_MS);
        results.add(new FleetSamples("elsewhere").mode(Mode.PPP, "igs").at(START_MS));
        results.add(new FleetSamples("van-10").at(START_MS));
        results.add(FleetSamples.ofSource(AlertKind.CORRECTIONS_STALE, RAISED, "base-1", START_MS + 60_000));
        server.store(results);

        open("#/alerts?from=2026-03-01&to=2026-03-02");
        browser.await("#fault-summary", "5 raisings or clearings");
        browser.click("#fault-list a[href^='#/source/base-1']");
        browser.await("#fault-summary", "2 vehicles used it");
        assertThat(browser.texts("#fault-list li")).containsExactly("van-7", "van-10");
        browser.screenshot("past-source");

        open("#/satellite/G05?at=2026-03-01T14:03:00Z");
        browser.await("#fault-summary", "1 vehicle had an alert about it");
        browser.click("#fault-list li a");
        browser.await("#vehicle-facts", "At 2026-03-01 14:02:50 UTC", "Satellite fault G05");
    }

    @Test
    void aReplayShowsItsWholeDriveAndSaysWhenItHasEnded() throws Exception {
        List<Record> drive = drive(START_MS);
        // History runs behind, so the drive's end is known only to the fleet.
        server.store(drive.subList(0, drive.size() - 20));
        drive.stream().filter(Solution.class::isInstance).forEach(one -> server.fleet.add((Solution) one, nowMs));
        server.fleet.replayAt(new Views.Replay(START_MS + 600_000, 10, false));
        open("#/vehicle/van-7");
        browser.await("#state", "2026-03-01 14:10:00 UTC", "Replay at 10×");
        browser.await("#strip-from", "14:00:00");
        assertThat(browser.holds(PIECES.formatted("good", 4))).isTrue();

        server.fleet.replayAt(new Views.Replay(START_MS + 600_000, 10, true));
        browser.await("#link", "The replay ended at 2026-03-01 14:10:00 UTC");
        browser.await("#vehicle-facts", "at the replay's end", "1 s before the end");
        browser.screenshot("replay");
    }

    @Test
    void theLastMinutesHaveTheirGapsAndACursorAlsoWithoutHistory() throws Exception {
        serve("service.history_days = 0");
        FleetSamples van = new FleetSamples("van-7");
        IntStream.range(-200, 0)
                .filter(second -> second < -150 || second >= -20)
                .forEach(second ->
                        server.fleet.add(van.place(48.1, 11.6 + 5e-6 * second).at(nowMs + 1000L * second), nowMs));
        open("#/vehicle/van-7");
        eventually(() -> assertThat(browser.count("path.track")).isOne());
        assertThat(browser.holds(PIECES.formatted("good", 2))).isTrue();

        browser.find("#cursor").sendKeys(Keys.HOME);
        browser.await("#vehicle-facts", "At ", "Good");
        browser.await("#failures", "Could not load the vehicle's history: this service keeps no history");
        browser.driver.navigate().back();
        eventually(() -> assertThat(browser.text("#vehicle-facts")).doesNotContain("At "));

        open("#/vehicle/van-7?at=yesterday");
        browser.await("#failures", "\"yesterday\" is not a time");
        open("#/vehicle/van-7?at=2026-02-30T10:00");
        browser.await("#failures", "is not a time");
    }

    @Test
    void aPagesLinkShowsItsAlertBeforeHistoryHasItAndThenItsEnd() throws Exception {
        AlertKind fault = AlertKind.FLEET_SATELLITE_FAULT;
        server.fleet.add(FleetSamples.ofSource(fault, RAISED, "fleet/G05", nowMs, "G05"), nowMs);
        open("#/satellite/G05?at=" + Instant.ofEpochMilli(nowMs));
        browser.await("#fault", "Satellite fault across the fleet", "An alert about it is up now");
        server.fleet.add(FleetSamples.ofSource(fault, CLEARED, "fleet/G05", nowMs + 1000, "G05"), nowMs);
        browser.await("#fault-summary", "Its last alert was cleared at");
        open("#/source/nobody");
        browser.await("#fault-summary", "No source of this name");
        open("#/satellite/moon");
        browser.await("#fault-summary", "No satellite has this name");

        FleetSamples van = new FleetSamples("van-7");
        server.fleet.add(van.at(nowMs - 3000), nowMs);
        server.fleet.add(van.mode(Mode.NONE, "").at(nowMs), nowMs);
        open("#/vehicle/van-7?at=" + Instant.ofEpochMilli(nowMs));
        browser.await("#vehicle-facts", "Do not trust", "Last position: 48.1000000, 11.6000000");
        assertThat(browser.count("path.cursor")).isOne();
    }

    @Test
    void theFleetsPageWarnsOfAWeakAntennaAndLeadsToTheWorstPlace() throws Exception {
        List<Solution> epochs = new ArrayList<>();
        for (int n = 1; n <= 3; n++) {
            FleetSamples van = new FleetSamples("van-" + n);
            for (int second = 0; second <= 400; second++) {
                epochs.add(van.mode(second > 200 && second < 240 ? Mode.NONE : Mode.DGNSS, "")
                        .place(48 + second * 5 / 111_195.0, 11)
                        .at(nowMs - 900_000 + 1000L * second));
            }
        }
        StoredHistory.add(folder.resolve("history"), epochs);
        StoredHistory.addAlerts(
                folder.resolve("history"),
                List.of(new Finding(AlertKind.WEAK_ANTENNA, 10, 7, "")
                        .ofVehicle("van-3", RAISED, GpsTime.ofUnixMs(nowMs - 600_000))));
        open("");
        browser.await("#peers", "Check the antenna of van-3", "10 dB weaker");
        browser.click("a[href='#/availability']");
        browser.await("#fault", "90.00 % of 6.0 km", "1. Blocked sky at 48.0090, 11.0000", "600 m lost");
        browser.screenshot("availability");
        browser.resize(true);
        browser.click("#span-month");
        browser.await("#fault", "90.00 % of 6.0 km");
        assertThat(browser.holds("document.documentElement.scrollWidth <= 375")).isTrue();
        browser.screenshot("phone-availability");
    }

    /** Whether any chart has a line at this share of its width. Lines are dark or blue, and the grid is pale. */
    private boolean chartsHaveInkAt(double share) {
        return browser.holds("""
                [...document.querySelectorAll('#charts .u-wrap')].some(chart => {
                    const area = chart.querySelector('.u-over');
                    const pixels = chart.querySelector('canvas').getContext('2d')
                        .getImageData(area.offsetLeft + %s * area.offsetWidth, area.offsetTop, 1, area.offsetHeight).data;
                    return pixels.some((value, i) => i %% 4 === 3 && value > 128);
                })""".formatted(share));
    }

    /** Ten minutes: fixed, then float with a bound over the limit at 3:00, a tunnel at 4:00, and no data from 5:00 to 7:10. */
    private static List<Record> drive(long startMs) {
        FleetSamples van = new FleetSamples("van-7");
        List<Record> results = new ArrayList<>(List.of(
                van.alert(AlertKind.SATELLITE_FAULT, RAISED, startMs + 170_000, "G05"),
                van.alert(AlertKind.PROTECTION_LEVEL, RAISED, startMs + 180_000),
                van.alert(AlertKind.PROTECTION_LEVEL, CLEARED, startMs + 220_000),
                van.alert(AlertKind.SATELLITE_FAULT, CLEARED, startMs + 230_000, "G05")));
        for (int second = 0; second < 600; second += second == 300 ? 130 : 1) {
            boolean open = second < 150 || second > 270;
            van.place(48.1 + 0.003 * Math.sin(second / 100.0), 11.6 + 2e-5 * second)
                    .mode(second >= 240 && second < 250 ? Mode.PREDICTED : Mode.DGNSS, "base-1")
                    .bound(
                            open ? Carrier.FIXED : Carrier.FLOAT,
                            open ? 0.05 : second >= 180 && second < 190 ? 24 : 0.8);
            results.add(van.at(startMs + 1000L * second));
        }
        return results;
    }
}
