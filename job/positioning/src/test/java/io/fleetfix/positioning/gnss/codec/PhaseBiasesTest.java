package io.fleetfix.positioning.gnss.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.orekit.gnss.metric.messages.ssr.igm.SsrIgm06;
import org.orekit.gnss.metric.messages.ssr.igm.SsrIgm06Data;
import org.orekit.gnss.metric.parser.ByteArrayEncodedMessage;
import org.orekit.gnss.metric.parser.IgsSsrMessagesParser;

class PhaseBiasesTest {
    private static final long NOW_GPS_NS = GpsTime.ofWeek(2400, 100_000);

    @ParameterizedTest
    @CsvSource({"26,G07,1C", "66,E07,1A", "106,C07,2I"})
    void anIgsMessageIsReadAsOrekitReadsIt(int subtype, String satellite, String signal) {
        byte[] bytes = body(new BitString().put(4076, 12).put(1, 3).put(subtype, 8), 100_000);
        ByteArrayEncodedMessage message = new ByteArrayEncodedMessage(bytes);
        message.start();
        SsrIgm06Data expected = ((SsrIgm06) new IgsSsrMessagesParser(List.of(subtype), null).parse(message, false))
                .getData()
                .get(0);
        PhaseBiases biases = decode(bytes);
        assertThat(biases.satellite()).hasToString(satellite);
        assertThat(biases.yawRad()).isCloseTo(expected.getYawAngle(), within(1e-9));
        assertThat(biases.yawRateRadPerS()).isCloseTo(expected.getYawRate(), within(1e-9));
        var first = expected.getPhaseBias(0);
        assertThat(biases.of(signal).valueM()).isCloseTo(first.getPhaseBias(), within(1e-9));
        assertThat(biases.of(signal).integer()).isEqualTo(first.isSignalInteger());
        assertThat(biases.of(signal).discontinuity()).isEqualTo(first.getDiscontinuityCounter());
    }

    /** The last is in BeiDou's time. */
    @ParameterizedTest
    @CsvSource({"1265,100000,G07", "1267,100000,E07", "1270,99986,C07"})
    void anRtcmMessageHasTheSameFields(int type, int secondOfWeek, String satellite) {
        PhaseBiases biases = decode(body(new BitString().put(type, 12), secondOfWeek));
        assertThat(biases.satellite()).hasToString(satellite);
        assertThat(biases.gpsNs()).isEqualTo(NOW_GPS_NS);
        assertThat(biases.biases()).extracting(PhaseBiases.PhaseBias::integer).containsExactly(true, false);
        assertThat(biases.biases().get(0).valueM()).isCloseTo(-1.2345, within(1e-9));
    }

    @Test
    void aSetRepeatsTheLastOnlyWhileThatStillSaysTheSame() {
        PhaseBiases last = at(0, 0.1, 0, 1);
        assertThat(at(5, 0.1005, 0, 1.01).repeats(last)).isTrue();
        assertThat(List.of(at(5, 0.105, 0, 1), at(5, 0.1, 1, 1), at(5, 0.1, 0, 1.2), at(30, 0.1, 0, 1)))
                .noneMatch(next -> next.repeats(last));
    }

    private static PhaseBiases at(int second, double valueM, int discontinuity, double yawRad) {
        return PhaseBiases.streamed(
                Satellite.parse("G07"),
                new SsrHeader(NOW_GPS_NS + second * GpsTime.NS_PER_S, 5, 0),
                yawRad,
                0,
                List.of(new PhaseBiases.PhaseBias("1C", valueM, true, discontinuity)));
    }

    private static PhaseBiases decode(byte[] bytes) {
        Bits bits = new Bits(bytes);
        return (PhaseBiases)
                RtcmSsr.decode(bits.count(12), bits, NOW_GPS_NS).corrections().get(0);
    }

    private static byte[] body(BitString start, int secondOfWeek) {
        return start.put(secondOfWeek, 20)
                .put(2, 4) // the update interval
                .put(0, 1) // no more messages
                .put(3, 4) // IOD SSR
                .put(258, 16) // the provider
                .put(1, 4) // the solution
                .put(0b01, 2) // the consistency indicators
                .put(1, 6) // one satellite
                .put(7, 6) // its number
                .put(2, 5) // two biases
                .put(300, 9) // the yaw
                .put(-5, 8) // its rate
                .put(0, 5) // the first signal
                .put(0b110, 3) // integer, and wide-lane integer
                .put(9, 4) // the discontinuity counter
                .put(-12_345, 20) // the bias
                .put(5, 5) // the second signal, likewise
                .put(0b000, 3)
                .put(2, 4)
                .put(77, 20)
                .bytes();
    }
}
