package io.fleetfix.positioning.gnss.correction;

import static io.fleetfix.positioning.gnss.GpsTime.DAY_NS;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.Signals;
import java.util.List;

/** One satellite's code biases, with the sign of SSR: each is added to the pseudorange. */
public record CodeBiases(
        Satellite satellite, long gpsNs, long validUntilGpsNs, List<Bias> biases, GroupDelay groupDelay)
        implements Correction.OfSatellite {

    /** A streamed bias changes by centimetres a day, and some streams date theirs half a day back. */
    private static final long STREAMED_VALID_NS = DAY_NS;

    /** Whether the broadcast group delay must be applied besides. Most sources do not say, and their values must show it. */
    public enum GroupDelay {
        UNSTATED,
        COVERED,
        LEFT_OUT
    }

    /** The bias of one signal. */
    public record Bias(String signal, double valueM) {
        public Bias {
            Signals.requireValid(signal);
            Require.within(1000, "a code bias", valueM);
        }
    }

    public CodeBiases {
        Require.time(gpsNs);
        Require.time(validUntilGpsNs);
        Require.that(biases.size() <= 32, "more than 32 code biases for one satellite");
        biases = List.copyOf(biases);
    }

    public CodeBiases(Satellite satellite, long gpsNs, long validUntilGpsNs, List<Bias> biases) {
        this(satellite, gpsNs, validUntilGpsNs, biases, GroupDelay.UNSTATED);
    }

    public CodeBiases with(GroupDelay stated) {
        return new CodeBiases(satellite, gpsNs, validUntilGpsNs, biases, stated);
    }

    public static CodeBiases streamed(Satellite satellite, long gpsNs, List<Bias> biases) {
        return new CodeBiases(satellite, gpsNs, gpsNs + STREAMED_VALID_NS, biases);
    }

    @Override
    public int size() {
        return 4 + 2 * biases.size();
    }

    /** The bias of this signal, else of another on its band, which is within decimetres; else NaN. */
    public double valueM(String signal) {
        double sameBandM = Double.NaN;
        for (Bias bias : biases) {
            if (bias.signal().equals(signal)) {
                return bias.valueM();
            }
            if (Double.isNaN(sameBandM) && Signals.band(bias.signal()) == Signals.band(signal)) {
                sameBandM = bias.valueM();
            }
        }
        return sameBandM;
    }

    /**
     * Whether these include the satellite's group delay. They do not if the signals that the clock refers to have
     * biases of exactly zero, by definition. A zero on the first alone means that the clock is for that signal.
     */
    public boolean coverGroupDelay() {
        if (groupDelay != GroupDelay.UNSTATED) {
            return groupDelay == GroupDelay.COVERED;
        }
        List<String> clockSignals =
                switch (satellite.constellation()) {
                    case GPS -> List.of("1W", "2W");
                    case GLONASS -> List.of("1P", "2P");
                    case BEIDOU -> List.of("2I", "6I", "7I");
                    case GALILEO -> List.of("1C", "5Q", "7Q");
                    default -> List.of("1C", "2L");
                };
        if (valueM(clockSignals.get(0)) != 0) {
            return true;
        }
        boolean given = false;
        for (String signal : clockSignals.subList(1, clockSignals.size())) {
            double valueM = valueM(signal);
            if (valueM == 0) {
                return false;
            }
            given |= !Double.isNaN(valueM);
        }
        return given;
    }

    public CodeBiases reversed() {
        return new CodeBiases(
                satellite,
                gpsNs,
                validUntilGpsNs,
                biases.stream()
                        .map(bias -> new Bias(bias.signal(), -bias.valueM()))
                        .toList(),
                groupDelay);
    }
}
