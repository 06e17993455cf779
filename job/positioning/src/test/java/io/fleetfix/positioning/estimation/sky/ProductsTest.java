package io.fleetfix.positioning.estimation.sky;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.fleetfix.positioning.estimation.tuning.Tuning;
import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.CorrectionSource;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.PhaseCentre;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.ProductConventions.ClockReference;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import io.fleetfix.positioning.testing.OneSatellite;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the conventions of final products do to a modelled range. */
class ProductsTest {
    private static final long FROM_GPS_NS = OneSatellite.GPS_NS - 3600 * NS_PER_S;
    private static final long UNTIL_GPS_NS = OneSatellite.GPS_NS + 3600 * NS_PER_S;

    private OneSatellite sky = new OneSatellite("G04");

    @Test
    void aSignalWithNoBiasAgainstTheStatedClocksIsUncorrected() {
        sky = new OneSatellite("C23");
        assertThat(model("2I")).isNotNull();
        sky.send("biases", conventions("", new ClockReference(Constellation.BEIDOU, "1P", "5P")));
        assertThat(model("2I")).isNull();
        sky.send("biases", biases("1P", -1, "5P", -1.8));
        assertThat(model("2I")).isNull();
        assertThat(model("5X").rangeM() - model("1P").rangeM()).isCloseTo(0.8, within(1e-6));
    }

    /** GPS III sends L2 from half a metre nearer its centre of mass than L1. */
    @ParameterizedTest
    @CsvSource({"IGS20,1.2,0.7", "'',1.973,1.973"})
    void biasesThatNameAnAntennaModelExpectEachBandsOwnOffset(String model, double onL1M, double onL2M) {
        sky.send("biases", conventions(model, ClockReference.usual(Constellation.GPS)), biases("1W", -1, "2W", -1.6));
        sky.send("antennas", antenna("IGS20"));
        double towardsUs = sky.sight.state().positionM().unit().dot(sky.sight.sightEcef());
        assertThat(model("1W").rangeM() - sky.sight.rangeM()).isCloseTo(1 - onL1M * towardsUs, within(0.003));
        assertThat(model("2W").rangeM() - sky.sight.rangeM()).isCloseTo(1.6 - onL2M * towardsUs, within(0.003));
    }

    @ParameterizedTest
    @CsvSource({"IGS20,true", "IGS14,false"})
    void antennasOfAnotherModelThanTheOrbitsAllowNoIntegers(String model, boolean integer) {
        sky.send("final", new ProductConventions(FROM_GPS_NS, UNTIL_GPS_NS, "IGS20", List.of()));
        sky.send("antennas", antenna(model));
        sky.send(
                "biases",
                biases("1W", -1, "2W", -1.6),
                new PhaseBiases(
                        sky.satellite,
                        FROM_GPS_NS,
                        UNTIL_GPS_NS,
                        Double.NaN,
                        0,
                        List.of(new PhaseBiases.PhaseBias("1C", 0.1, true, 0))));
        CarrierRange range = provider()
                .carrier(new CarrierModel.Site(
                        sky.frame, OneSatellite.GPS_NS, Vector3.ZERO, new SunAndMoonCache(), Tuning.DEFAULT))
                .range(sky.sight, List.of(sky.signal("1C")), 0);
        assertThat(range.signals().get(0).group() != CarrierRange.Signal.NO_INTEGER)
                .isEqualTo(integer);
        assertThat(range.errors().codeM2() < 0.2 * 0.2).isEqualTo(integer);
    }

    @ParameterizedTest
    @CsvSource({"G04,5Q,3", "J02,5Q,3", "C23,1P,3", "C23,5P,0", "C23,7D,0"})
    void theNewerSignalsHaveABroadcastGroupDelay(String satellite, String signal, double delayM) {
        sky = new OneSatellite(satellite);
        Provider.Modelled modelled = BroadcastProvider.INSTANCE.model(sky.sight, sky.signal(signal));
        assertThat(modelled.rangeM() - sky.sight.rangeM()).isCloseTo(delayM, within(0.01));
        assertThat(modelled.sigmaM()).isBetween(1.1, 2.0);
    }

    private Provider.Modelled model(String signal) {
        return provider().model(sky.sight, sky.signal(signal));
    }

    private PreciseProvider provider() {
        CorrectionView view = sky.view();
        CorrectionSource orbits = view.sources().stream()
                .filter(source -> source.name().equals("final"))
                .findFirst()
                .orElseThrow();
        return new PreciseProvider(
                orbits, view, new CodeDelays(view.sources(), OneSatellite.GPS_NS), OneSatellite.GPS_NS);
    }

    private static ProductConventions conventions(String antennaModel, ClockReference reference) {
        return new ProductConventions(FROM_GPS_NS, UNTIL_GPS_NS, antennaModel, List.of(reference));
    }

    private CodeBiases biases(String first, double firstM, String second, double secondM) {
        return new CodeBiases(
                sky.satellite,
                FROM_GPS_NS,
                UNTIL_GPS_NS,
                List.of(new CodeBiases.Bias(first, firstM), new CodeBiases.Bias(second, secondM)));
    }

    private SatelliteAntenna antenna(String model) {
        return new SatelliteAntenna(
                sky.satellite,
                FROM_GPS_NS,
                UNTIL_GPS_NS,
                model,
                List.of(
                        new PhaseCentre(1575.42e6, new Vector3(0, 0, 1.2), 1, new double[0]),
                        new PhaseCentre(1227.60e6, new Vector3(0, 0, 0.7), 1, new double[0])));
    }
}
