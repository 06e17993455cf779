package io.fleetfix.positioning.join.timeline;

import static io.fleetfix.positioning.testing.Collected.gpsNs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolvedSpansTest {

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 0.2, 1, 30})
    void inAnyOrderItKnowsJustTheEpochsThatItWasGiven(double intervalS) {
        Random random = new Random(1);
        for (int trial = 0; trial < 40; trial++) {
            // The receiver's clock steps by a millisecond now and then.
            List<Long> tags = new ArrayList<>(IntStream.range(0, 120)
                    .mapToObj(i -> gpsNs(i * intervalS + 0.001 * (i / 17)))
                    .toList());
            Collections.shuffle(tags, random);
            SolvedSpans solved = SolvedSpans.NONE;
            for (int given = 0; given < tags.size(); given++) {
                solved = solved.with(tags.get(given), 0);
                for (int i = 0; i < tags.size(); i++) {
                    assertEquals(i <= given, solved.contains(tags.get(i), 0));
                }
            }
            assertThat(solved.spans()).hasSizeLessThan(40);
        }
    }

    @Test
    void aDayWithADriftingClockIsAFewSpansAndFilledGapsClose() {
        SolvedSpans solved = SolvedSpans.NONE;
        for (int second = 0; second < 86_400; second++) {
            solved = second % 1000 == 500 ? solved : solved.with(gpsNs(second + 0.001 * (second / 2000 % 21)), 0);
        }
        assertThat(solved.spans()).hasSize(87);
        for (int second = 500; second < 86_400; second += 1000) {
            solved = solved.with(gpsNs(second + 0.001 * (second / 2000 % 21)), 0);
        }
        assertThat(solved.spans()).hasSizeLessThan(4);
    }

    @Test
    void withThousandsOfGapsEachEpochIsStillKnownAndAnOlderOneIsNotRefused() {
        Random random = new Random(1);
        List<Boolean> given =
                random.ints(40_000, 0, 3).mapToObj(dice -> dice > 0).toList();
        SolvedSpans solved = SolvedSpans.NONE;
        for (int i = 0; i < given.size(); i++) {
            solved = given.get(i) ? solved.with(gpsNs(0.2 * i + 0.0007 * (i / 3000)), 0) : solved;
        }
        assertThat(solved.spans()).hasSizeLessThanOrEqualTo(SolvedSpans.MAX_SPANS);
        assertThat(solved.packed())
                .hasSizeGreaterThan(2)
                .allMatch(pack -> pack.steps().length < 8 * SolvedSpans.SPANS_PER_PACK);
        for (int i = 0; i < given.size(); i += 7) {
            assertEquals(given.get(i), solved.contains(gpsNs(0.2 * i + 0.0007 * (i / 3000)), 0), "epoch " + i);
        }
        assertThat(solved.hasForgotten(gpsNs(-1000))).isFalse();
        assertThat(solved.with(gpsNs(-1000), 0).contains(gpsNs(-1000), 0)).isTrue();
    }

    @Test
    void twoYearsOfHourlyDrivesAreAllKnownAndTakeLittleRoom() {
        SolvedSpans solved = SolvedSpans.NONE;
        int hours = 2 * 365 * 24;
        for (int hour = 0; hour < hours; hour++) {
            long nowMs = hour * 3_600_000L;
            solved = solved.prunedAt(nowMs).with(gpsNs(3600.0 * hour), nowMs).with(gpsNs(3600.0 * hour + 1), nowMs);
        }
        assertThat(solved.spans()).hasSizeLessThan(31 * 24);
        assertThat(solved.packed()).hasSizeLessThan(20);
        for (int hour = 0; hour < hours; hour += 97) {
            assertThat(solved.contains(gpsNs(3600.0 * hour + 1), 0)).isTrue();
            assertThat(solved.contains(gpsNs(3600.0 * hour + 2), 0)).isFalse();
        }
        assertThat(solved.hasForgotten(gpsNs(2))).isFalse();
    }
}
