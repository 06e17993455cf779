package io.fleetfix.positioning.gnss.codec;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHeader;
import io.fleetfix.positioning.gnss.correction.SsrHighRateClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One SSR message, in RTCM's own numbers or as IGS SSR (4076). */
final class RtcmSsr {
    static final int IGS = 4076;
    private static final int VTEC = 1264;
    private static final int IGS_VTEC = 201;

    private enum Kind {
        ORBIT,
        CLOCK,
        BIAS,
        COMBINED,
        ACCURACY,
        HIGH_RATE,
        PHASE_BIAS
    }

    /**
     * A constellation's first message number, that of its phase biases, its first IGS subtype, and its signals by their
     * number: two characters each.
     */
    private record Family(
            Constellation system,
            int firstType,
            int phaseBiasType,
            int firstSubtype,
            int satelliteBits,
            String signals) {}

    private static final List<Family> FAMILIES = List.of(
            new Family(Constellation.GPS, 1057, 1265, 21, 6, "1C1P1W1S1L2C2D2S2L2X2P2W    5I5Q5X1S1L1X"),
            new Family(Constellation.GLONASS, 1063, 1266, 41, 5, "1C1P2C2P"),
            new Family(Constellation.GALILEO, 1240, 1267, 61, 6, "1A1B1C1X1Z5I5Q5X7I7Q7X8I8Q8X6A6B6C6X6Z"),
            new Family(Constellation.QZSS, 1246, 1268, 81, 4, "1C1S1L2S2L2X5I5Q5X6S6L6X1X"),
            new Family(Constellation.BEIDOU, 1258, 1270, 101, 6, "2I2Q2X6I6Q6X7I7Q7X1D1P1X5D5P5X"));

    private static final List<Kind> RTCM_ORDER =
            List.of(Kind.ORBIT, Kind.CLOCK, Kind.BIAS, Kind.COMBINED, Kind.ACCURACY, Kind.HIGH_RATE);
    private static final List<Kind> IGS_ORDER =
            List.of(Kind.ORBIT, Kind.CLOCK, Kind.COMBINED, Kind.HIGH_RATE, Kind.BIAS, Kind.PHASE_BIAS, Kind.ACCURACY);

    /** The provider's id and solution's id, and what the message holds. */
    record Message(String provider, List<Correction> corrections) {}

    private final Bits b;
    private final boolean igs;
    private final long nowGpsNs;
    private final List<Correction> corrections = new ArrayList<>();
    private String provider = "";

    private RtcmSsr(Bits b, boolean igs, long nowGpsNs) {
        this.b = b;
        this.igs = igs;
        this.nowGpsNs = nowGpsNs;
    }

    /** Whether a message, given with its IGS subtype if it has one, holds orbits or clocks with a time of week. */
    static boolean isOrbitOrClock(int type, int number) {
        return FAMILIES.stream()
                .filter(family -> type == IGS || family.system() != Constellation.GLONASS)
                .map(family -> kind(family, type, number))
                .anyMatch(kind -> kind == Kind.ORBIT || kind == Kind.CLOCK || kind == Kind.COMBINED);
    }

    private static @Nullable Kind kind(Family family, int type, int number) {
        if (type == family.phaseBiasType()) {
            return Kind.PHASE_BIAS;
        }
        List<Kind> order = type == IGS ? IGS_ORDER : RTCM_ORDER;
        int offset = number - (type == IGS ? family.firstSubtype() : family.firstType());
        return offset >= 0 && offset < order.size() ? order.get(offset) : null;
    }

    /** Null if the message is of another type. */
    static @Nullable Message decode(int type, Bits b, long nowGpsNs) {
        RtcmSsr message = new RtcmSsr(b, type == IGS, nowGpsNs);
        int number = type == IGS ? b.skip(3).count(8) : type; // IDF002
        if (number == (type == IGS ? IGS_VTEC : VTEC)) {
            message.vtec();
            return new Message(message.provider, message.corrections);
        }
        for (Family family : FAMILIES) {
            Kind kind = kind(family, type, number);
            if (kind != null) {
                message.satellites(family, kind);
                return new Message(message.provider, message.corrections);
            }
        }
        return null;
    }

    private SsrHeader header(Constellation timeScale, boolean datumFirst) {
        long gpsNs = RtcmTime.of(
                timeScale, b.count(timeScale == Constellation.GLONASS ? 17 : 20) * NS_PER_S, nowGpsNs); // DF385
        int intervalCode = b.count(4); // DF391
        int iodSsr = b.skip(datumFirst ? 2 : 1).count(4); // DF413
        provider = "ssr-" + b.count(16) + "-" + b.count(4); // DF414, DF415
        return SsrHeader.ofIntervalCode(gpsNs, intervalCode, iodSsr);
    }

    private void satellites(Family family, Kind kind) {
        boolean orbit = kind == Kind.ORBIT || kind == Kind.COMBINED;
        // IGS SSR is in GPS time for every constellation, and has its datum bit after the solution's id.
        SsrHeader header = header(igs ? Constellation.GPS : family.system(), orbit && !igs);
        // Two bits say what the phase biases are consistent with. Each signal's own indicator says what matters here.
        b.skip(kind == Kind.PHASE_BIAS ? 2 : 0); // IDF032, IDF033
        int count = b.skip(orbit && igs ? 1 : 0).count(!igs && family.system() == Constellation.QZSS ? 4 : 6); // DF387
        int issueBits = igs ? 8 : issueBits(family, kind, count);
        for (int i = 0; i < count; i++) {
            Satellite satellite = new Satellite(family.system(), b.count(igs ? 6 : family.satelliteBits()));
            if (orbit) {
                corrections.add(orbit(satellite, header, issueBits));
            }
            switch (kind) {
                case CLOCK, COMBINED -> // DF376 to DF378
                    corrections.add(new SsrClock(
                            satellite, header, b.signed(22) * 1e-4, b.signed(21) * 1e-6, b.signed(27) * 2e-8));
                case BIAS -> corrections.add(biases(satellite, header, family.signals()));
                case PHASE_BIAS -> corrections.add(phaseBiases(satellite, header, family.signals()));
                case ACCURACY -> corrections.add(SsrAccuracy.ofCode(satellite, header, b.count(6))); // DF389
                case HIGH_RATE ->
                    corrections.add(new SsrHighRateClock(satellite, header, b.signed(22) * 1e-4)); // DF390
                case ORBIT -> {
                    // Read above.
                }
            }
        }
    }

    /** BeiDou's message has had two drafts: a time and an issue of 8 bits, or a time and a CRC of 24. The length tells. */
    private int issueBits(Family family, Kind kind, int count) {
        if (family.system() == Constellation.BEIDOU) {
            return b.remaining() >= count * (6 + 34 + 121 + (kind == Kind.COMBINED ? 70 : 0)) ? 34 : 18;
        }
        return family.system() == Constellation.GALILEO ? 10 : 8;
    }

    private SsrOrbit orbit(Satellite satellite, SsrHeader header, int issueBits) {
        int issue = issueBits > 10 ? b.skip(10).count(issueBits - 10) : b.count(issueBits);
        Vector3 offsetM = new Vector3(b.signed(22) * 1e-4, b.signed(20) * 4e-4, b.signed(20) * 4e-4); // DF365 to DF367
        Vector3 rateMPerS =
                new Vector3(b.signed(21) * 1e-6, b.signed(19) * 4e-6, b.signed(19) * 4e-6); // DF368 to DF370
        return new SsrOrbit(satellite, header, issue, offsetM, rateMPerS);
    }

    private CodeBiases biases(Satellite satellite, SsrHeader header, String names) {
        List<CodeBiases.Bias> biases = new ArrayList<>();
        for (int left = b.count(5); left > 0; left--) { // DF379
            String signal = SignalTable.name(names, b.count(5)); // DF380
            double valueM = b.signed(14) * 0.01; // DF383
            if (signal != null) {
                biases.add(new CodeBiases.Bias(signal, valueM));
            }
        }
        return CodeBiases.streamed(satellite, header.gpsNs(), biases);
    }

    private PhaseBiases phaseBiases(Satellite satellite, SsrHeader header, String names) {
        int count = b.count(5); // IDF023
        double yawRad = b.unsigned(9, -8) * Math.PI; // IDF026
        double yawRateRadPerS = b.angle(8, -13); // IDF027
        List<PhaseBiases.PhaseBias> biases = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String signal = SignalTable.name(names, b.count(5)); // IDF024
            boolean integer = b.flag(); // IDF029
            int discontinuity = b.skip(2).count(4); // IDF031
            double valueM = b.signed(20) * 1e-4; // IDF028
            if (signal != null) {
                biases.add(new PhaseBiases.PhaseBias(signal, valueM, integer, discontinuity));
            }
        }
        return PhaseBiases.streamed(satellite, header, yawRad, yawRateRadPerS, biases);
    }

    private void vtec() {
        long gpsNs = header(Constellation.GPS, false).gpsNs();
        List<VtecHarmonics.Layer> layers = new ArrayList<>();
        for (int left = b.skip(9).count(2) + 1; left > 0; left--) { // IDF035
            double heightM = 1e4 * b.count(8); // IDF036
            int degree = b.count(4) + 1; // IDF037
            int order = b.count(4) + 1; // IDF038
            double[] cosine = coefficients(degree, order, 0);
            layers.add(new VtecHarmonics.Layer(heightM, degree, order, cosine, coefficients(degree, order, 1)));
        }
        corrections.add(new VtecHarmonics(gpsNs, layers));
    }

    private double[] coefficients(int degree, int order, int firstOrder) {
        double[] tecu = new double[VtecHarmonics.Layer.coefficients(degree, order)];
        for (int m = firstOrder; m <= order; m++) {
            for (int n = m; n <= degree; n++) {
                tecu[n * (order + 1) + m] = b.signed(16) * 0.005; // IDF039, IDF040
            }
        }
        return tecu;
    }
}
