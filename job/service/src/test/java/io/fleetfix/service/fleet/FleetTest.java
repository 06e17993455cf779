package io.fleetfix.service.fleet;

import static io.fleetfix.positioning.result.Alert.State.CLEARED;
import static io.fleetfix.positioning.result.Alert.State.RAISED;
import static io.fleetfix.service.fleet.Views.Status.GOOD;
import static io.fleetfix.service.fleet.Views.Status.SILENT;
import static io.fleetfix.service.fleet.Views.Status.UNSAFE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import java.util.List;
import org.junit.jupiter.api.Test;

class FleetTest {
    private final long nowMs = System.currentTimeMillis() / 1000 * 1000;
    private final Fleet fleet = new Fleet();
    private final FleetSamples van = new FleetSamples("van");

    @Test
    void anOldPositionIsNotGoodHoweverItCame() {
        fleet.add(new FleetSamples("backlog").at(nowMs - 900_000), nowMs);
        fleet.add(new FleetSamples("before-restart").at(nowMs - 30_000), nowMs - 30_000);
        fleet.add(new FleetSamples("clock-ahead").at(nowMs + 20_000), nowMs - 30_000);
        fleet.add(new FleetSamples("lost").mode(Mode.NONE, "").at(nowMs - 30_000), nowMs - 30_000);
        for (int agoS : List.of(80, 50, 20)) {
            fleet.add(new FleetSamples("slow").at(nowMs - 1000 * agoS), nowMs - 1000 * agoS);
        }

        assertThat(fleet.vehicles())
                .extracting(Views.Vehicle::id, Views.Vehicle::status, Views.Vehicle::reason)
                .containsExactly(
                        tuple("lost", UNSAFE, "No position"),
                        tuple("backlog", SILENT, "Only old positions are arriving"),
                        tuple("before-restart", SILENT, "No recent position has arrived"),
                        tuple("clock-ahead", SILENT, "No recent position has arrived"),
                        tuple("slow", GOOD, ""));
    }

    @Test
    void aVehicleThatHasAPositionAgainIsNotSaidToHaveNone() {
        fleet.add(van.alert(AlertKind.NO_FIX, RAISED, nowMs - 3000), nowMs);
        fleet.add(van.at(nowMs), nowMs);

        assertThat(fleet.vehicles())
                .extracting(Views.Vehicle::status, Views.Vehicle::reason)
                .containsExactly(tuple(UNSAFE, "It had no position in the last 5 s"));
    }

    @Test
    void everyClientLearnsOfAgeingAndOfForgetting() {
        fleet.replayAt(new Views.Replay(nowMs, 1, false));
        fleet.add(van.at(nowMs), nowMs);
        Views.Update first = fleet.update("from another run", true);
        assertThat(first.whole()).isTrue();
        assertThat(fleet.takeChanges(nowMs).vehicles())
                .extracting(Views.Vehicle::status)
                .containsExactly(GOOD);
        assertThat(fleet.update(first.next(), true).vehicles()).isEmpty();

        fleet.replayAt(new Views.Replay(nowMs + 11_000, 1, false));
        Views.Update second = fleet.update(first.next(), true);
        assertThat(second.whole()).isFalse();
        assertThat(second.vehicles()).extracting(Views.Vehicle::status).containsExactly(SILENT);
        assertThat(fleet.takeChanges(nowMs).vehicles()).isEqualTo(second.vehicles());

        assertThat(fleet.takeChanges(nowMs + 2 * Fleet.MEMORY.toMillis()).gone())
                .containsExactly("van");
        assertThat(fleet.update(second.next(), true).whole()).isTrue();
    }

    @Test
    void aReplaysClockWaitsForTheJobButNotThroughAGap() {
        FleetReplayClock clock = new FleetReplayClock(10);

        assertThat(clock.at(100_000, false, 40_000, nowMs)).isEqualTo(new Views.Replay(42_000, 10, false));
        assertThat(clock.at(200_000, false, 40_000, nowMs + 10_000)).isEqualTo(new Views.Replay(200_000, 10, false));
        assertThat(clock.at(300_000, true, 250_000, nowMs + 20_000)).isEqualTo(new Views.Replay(252_000, 10, false));
        assertThat(clock.at(300_000, true, 299_000, nowMs + 21_000)).isEqualTo(new Views.Replay(300_000, 10, true));
    }

    @Test
    void aPastEpochIsJudgedByTheAlertsOfItsOwnTime() {
        fleet.add(van.alert(AlertKind.POSITION_JUMP, RAISED, nowMs + 1000), nowMs);
        fleet.add(van.alert(AlertKind.POSITION_JUMP, CLEARED, nowMs + 3000), nowMs);
        fleet.add(van.alert(AlertKind.SATELLITE_FAULT, RAISED, nowMs, "G05"), nowMs);
        for (int second = 0; second < 4; second++) {
            fleet.add(van.at(nowMs + 1000 * second), nowMs);
        }

        assertThat(fleet.detail("van").track())
                .extracting(Views.Point::status)
                .containsExactly(GOOD, UNSAFE, UNSAFE, GOOD);
    }

    @Test
    void aBacklogIsJudgedByItsOwnLevelsAndNotByTheLiveAlerts() {
        List<Verdict> verdicts = Verdict.along(
                List.of(
                        van.at(nowMs).asLate(),
                        van.bound(Carrier.NONE, 3).at(nowMs + 500).asLate().asUnusable(),
                        van.bound(Carrier.NONE, 11).at(nowMs + 1000).asLate()),
                List.of(van.alert(AlertKind.NO_FIX, RAISED, nowMs - 1000)),
                List.of(),
                Settings.DEFAULT);

        assertThat(verdicts).extracting(Verdict::status).containsExactly(GOOD, UNSAFE, UNSAFE);
    }

    @Test
    void aVehicleThatOnlyPostsLogsIsListedAndALogNeverMovesALiveOne() {
        FleetSamples van = new FleetSamples("van");
        fleet.add(van.place(47, 11).at(nowMs - 5000).asLate(), nowMs);
        fleet.add(van.place(46, 11).at(nowMs - 9000).asLate(), nowMs);
        assertThat(fleet.vehicles())
                .extracting(one -> one.status() + " " + one.reason() + " " + one.latDeg())
                .containsExactly("SILENT It has only posted logs 47.0");

        fleet.add(van.place(48, 11).at(System.currentTimeMillis()), System.currentTimeMillis());
        fleet.add(van.place(49, 11).at(nowMs + 9000).asLate(), nowMs);
        assertThat(fleet.vehicles())
                .extracting(one -> one.status() + " " + one.latDeg())
                .containsExactly("GOOD 48.0");
    }

    @Test
    void aSourceThatHasFailedStillNamesTheVehiclesThatItLost() {
        long failedMs = nowMs - 3_600_000;
        fleet.replayAt(new Views.Replay(nowMs, 1, false));
        fleet.add(new FleetSamples("left-long-before").at(failedMs - 3_600_000), nowMs);
        fleet.add(new FleetSamples("elsewhere").mode(Mode.PPP, "igs").at(nowMs), nowMs);
        fleet.add(van.at(failedMs - 60_000), nowMs);
        fleet.add(van.mode(Mode.BROADCAST, "").at(nowMs), nowMs);
        fleet.add(FleetSamples.ofSource(AlertKind.CORRECTIONS_STALE, RAISED, "base-1", failedMs), nowMs);

        assertThat(fleet.affectedBySource("base-1")).containsExactly(new Views.Affected("van", null, false));
        assertThat(fleet.affectedBySource("igs")).containsExactly(new Views.Affected("elsewhere", null, true));
    }
}
