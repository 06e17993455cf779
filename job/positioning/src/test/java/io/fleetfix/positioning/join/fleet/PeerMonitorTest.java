package io.fleetfix.positioning.join.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.timeline.StrengthReport;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Twenty vans, 400 m apart, go round a road of 8 km at 10 m/s. Their receivers differ by up to 3 dB. */
class PeerMonitorTest {

    private static final long START_MS = 1_750_000_000_000L;
    private static final int ROAD_M = 8000;

    private final List<Alert> alerts = new ArrayList<>();
    private final Random noise = new Random(1);
    private final PeerMonitor monitor = new PeerMonitor(PeerMonitor.PeerState.NEW);
    private int second;

    private interface Loss {
        double db(int van, int alongM);
    }

    @Test
    void aSoundFleetRaisesNothing() {
        drive(7200, (van, alongM) -> 0);

        assertThat(alerts).isEmpty();
    }

    @Test
    void aCoveredRoadAndOneThatOnlySomeTakeRaiseNothing() {
        drive(7200, (van, alongM) -> alongM < 1200 || (van % 2 == 0 && alongM > 4000 && alongM < 6000) ? 15 : 0);

        assertThat(alerts).isEmpty();
    }

    @Test
    void anAntennaThatFailsIsNamedUntilItIsMended() {
        drive(600, (van, alongM) -> 0);
        drive(3600, (van, alongM) -> van == 7 ? 10 : 0);
        assertThat(alerts).singleElement().satisfies(alert -> {
            assertThat(alert.kind()).isEqualTo(AlertKind.WEAK_ANTENNA);
            assertThat(alert.vehicle()).isEqualTo("van-7");
            assertThat(alert.value()).isBetween(8.0, 12.0);
        });
        drive(600, (van, alongM) -> 0);

        assertRaisedAndCleared();
    }

    @Test
    void aJammerGivesOneAlertWithItsPlaceAndBlamesNoAntenna() {
        drive(1200, (van, alongM) -> 0);
        drive(1800, (van, alongM) -> Math.abs(alongM - 4000) < 600 ? 14 : 0);
        assertThat(alerts).singleElement().satisfies(alert -> {
            assertThat(alert.kind()).isEqualTo(AlertKind.FLEET_INTERFERENCE);
            assertThat(Double.parseDouble(alert.subject().split("[/,]", -1)[1])).isBetween(latDeg(3400), latDeg(4600));
        });
        drive(200, (van, alongM) -> 0);

        assertRaisedAndCleared();
    }

    @Test
    void parkedVehiclesTellOfAJammerButNotOfTheHallThatTheyHaveDrivenInto() {
        for (; second < 600; second += 10) {
            for (int van = 0; van < 6; van++) {
                boolean inHall = van < 3;
                boolean weak = second >= (inHall ? 100 : 400);
                monitor.add(report(van, inHall ? 0 : 20_000, weak ? 30 : 45, inHall && second <= 100));
            }
        }
        monitor.advanceTo(nowMs(), alerts::add);

        assertThat(alerts).extracting(Alert::source).containsExactly("fleet/48.1799,11.0000");
    }

    @Test
    void anErasedVehicleLeavesNoTrace() {
        drive(1200, (van, alongM) -> van == 7 ? 10 : 0);
        monitor.add(StrengthReport.erasing("van-7", nowMs()));
        monitor.advanceTo(nowMs() + 10_000, alerts::add);

        assertRaisedAndCleared();
        assertThat(monitor.state().toString()).contains("van-8").doesNotContain("van-7");
    }

    @Test
    void aDayOfSilenceEndsTheWarning() {
        drive(1200, (van, alongM) -> van == 7 ? 10 : 0);
        monitor.advanceTo(Long.MAX_VALUE, alerts::add);

        assertRaisedAndCleared();
        assertThat(monitor.state().vehicles()).isEmpty();
    }

    @Test
    void neitherTheOrderOfArrivalNorARestoreChangesAnything() {
        Loss loss = (van, alongM) -> van == 7 || (second > 900 && alongM < 1500) ? 12 : 0;
        List<Alert> restored = new ArrayList<>();
        PeerMonitor other = new PeerMonitor(PeerMonitor.PeerState.NEW);
        for (; second < 1500; second += 10) {
            List<StrengthReport> reports = reports(loss);
            reports.forEach(monitor::add);
            Collections.shuffle(reports, noise);
            reports.forEach(other::add);
            other = new PeerMonitor(other.state());
            other.advanceTo(nowMs() + 9999, restored::add);
        }
        monitor.advanceTo(nowMs() - 1, alerts::add);

        assertThat(restored).hasSize(2).isEqualTo(alerts);
        assertThat(other.state()).isEqualTo(monitor.state());
    }

    private void assertRaisedAndCleared() {
        assertThat(alerts).extracting(Alert::state).containsExactly(Alert.State.RAISED, Alert.State.CLEARED);
        assertThat(alerts.get(1).id()).isEqualTo(alerts.get(0).id());
    }

    private void drive(int seconds, Loss loss) {
        for (int end = second + seconds; second < end; second += 10) {
            reports(loss).forEach(monitor::add);
        }
        monitor.advanceTo(nowMs(), alerts::add);
    }

    private List<StrengthReport> reports(Loss loss) {
        List<StrengthReport> reports = new ArrayList<>();
        for (int van = 0; van < 20; van++) {
            int alongM = (400 * van + 10 * second) % ROAD_M;
            reports.add(
                    report(van, alongM, 44 + van % 3 * 1.5 + 0.7 * noise.nextGaussian() - loss.db(van, alongM), true));
        }
        return reports;
    }

    private StrengthReport report(int van, int alongM, double cn0DbHz, boolean moving) {
        return new StrengthReport(
                "van-" + van, nowMs(), GpsTime.ofUnixMs(nowMs()), latDeg(alongM), 11, cn0DbHz, 20, moving);
    }

    private long nowMs() {
        return START_MS + 1000L * second;
    }

    private static double latDeg(int alongM) {
        return 48 + alongM / 111_195.0;
    }
}
