package io.fleetfix.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.testing.RtcmSeconds;
import io.fleetfix.simulation.testing.Drive;
import io.fleetfix.simulation.testing.Outcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RTCM bytes that arrive live, but were recorded at another time. */
class RecordedStreamTest {

    /** The same hour of a later week cannot be told from a live stream, and is solved as one. */
    @ParameterizedTest
    @CsvSource({
        "0, 0, 2404",
        "45, -16, 2404",
        "45, -1, 2404",
        "45, 0, 2449",
        "45, 1, 2449",
        "45, 3, 2404",
        "45, 90, 2404"
    })
    void theyAreDatedByTheirOwnEphemeridesAndCorrected(int weeksLater, int hoursLater, int week) {
        List<Input> inputs = new ArrayList<>();
        for (Input.Topic topic : Input.Topic.values()) {
            String name = topic == Input.Topic.CORRECTIONS ? "corrections" : "rover";
            RtcmSeconds.of("roma-2026-037/" + name + ".rtcm3.gz")
                    .headMap(504_400)
                    .forEach((second, bytes) -> {
                        long arrivalMs =
                                GpsTime.toUnixMs(GpsTime.ofWeek(2404 + weeksLater, second + 3600.0 * hoursLater + 1));
                        inputs.add(new Input(topic, name, arrivalMs, new Payload.Bytes(bytes)));
                    });
        }
        inputs.sort(Comparator.comparingLong(Input::receivedAtMs));
        Outcome outcome = Outcome.of(inputs);

        assertThat(outcome.solutions.stream().filter(solution -> solution.gpsTow() > 504_270))
                .hasSizeGreaterThan(100)
                .allMatch(solution -> solution.mode() == Mode.PPP && solution.gpsWeek() == week);
        assertThat(outcome.misses(Drive.ROMA.truth())).last().matches(miss -> miss.horizontalM() < 4);
    }
}
