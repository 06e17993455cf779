package io.fleetfix.simulation;

import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.model.SatelliteAttitude;
import io.fleetfix.positioning.gnss.model.SunAndMoon;
import io.fleetfix.positioning.gnss.model.SunAndMoonCache;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import java.nio.ByteBuffer;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fleet in one town, with SSR corrections, multipath, cycle slips and one faulty satellite, and a base station if
 * asked. It can be run through once.
 */
public final class Simulation {
    public static final long START_GPS_NS = GpsTime.ofCalendar(LocalDateTime.of(2025, 6, 2, 12, 0));
    public static final double FAULT_M = 25;
    public static final int FAULT_FROM_S = 80;
    public static final int FAULT_UNTIL_S = 150;
    public static final String SOURCE = "simulated-ssr";
    public static final String BASE = "simulated-base";

    /** For each signal, unless {@link #withSlips} says otherwise. A reflection or an obstacle breaks the phase too. */
    static final double SLIPS_PER_HOUR = 2;

    /** Corrections flow before the first vehicle starts. */
    public static final int LEAD_S = 10;

    /** As many as an F9P tracks under an open sky. */
    private static final int TRACKED = 30;

    /** As in real streams, so that it costs the job as much. */
    private static final int STREAMED_DEGREE = 12;

    private static final LocalFrame TOWN =
            LocalFrame.at(Geodetic.ofDegrees(48.1, 11.6, 560).ecefM());

    /** The base's antenna: 2.8 km from car-1. */
    public static final Vector3 BASE_ECEF_M = TOWN.positionEcefM(new Vector3(2000, 2000, -10));

    private static final int ATMOSPHERE_INTERVAL_S = 30;
    private static final double SPACING_M = 2500;
    private static final double TOWN_SIDE_M = 40_000;

    private final long startGpsNs;
    private final int seconds;
    private final long seed;
    private final int epochsPerSecond;
    private final RandomGenerator random;
    private final List<SimulatedSatellite> satellites;
    private final Map<String, SimulatedVehicle> vehicles = new LinkedHashMap<>();
    private final OrbitCache orbits = new OrbitCache();
    private final SunAndMoonCache sunAndMoon = new SunAndMoonCache();
    private final Satellite faulty;
    private @Nullable SimulatedBase base;
    private boolean baseSeesFault = true;
    private boolean ssr = true;
    private boolean phaseBiases;
    private boolean regional;
    private boolean decoded;
    private boolean pages;

    public Simulation(int vehicleCount, int seconds, int epochsPerSecond, long seed) {
        this(vehicleCount, seconds, epochsPerSecond, seed, START_GPS_NS);
    }

    /** The sky over the town is the same whatever the start. */
    public Simulation(int vehicleCount, int seconds, int epochsPerSecond, long seed, long startGpsNs) {
        this.startGpsNs = startGpsNs;
        this.epochsPerSecond = epochsPerSecond;
        this.seconds = seconds;
        this.seed = seed;
        random = new SplittableRandom(seed);
        satellites = SimulatedSatellite.constellations(startGpsNs, random);
        int side = (int) Math.ceil(sqrt(vehicleCount));
        double spacingM = min(SPACING_M, TOWN_SIDE_M / side);
        for (int i = 0; i < vehicleCount; i++) {
            String name = "car-" + (i + 1);
            Geodetic place =
                    Geodetic.of(TOWN.positionEcefM(new Vector3(Math.floorDiv(i, side), i % side, 0).times(spacingM)));
            Vector3 centreM =
                    new Geodetic(place.latRad(), place.lonRad(), TOWN.place().heightM()).ecefM();
            vehicles.put(name, new SimulatedVehicle(name, LocalFrame.at(centreM), startGpsNs, random.nextLong()));
        }
        faulty = highest(startGpsNs).get(0).satellite();
    }

    /** Gives every seventh vehicle a street among towers on half of its way, and every eleventh a tunnel. */
    public Simulation withMishaps() {
        int number = 0;
        for (SimulatedVehicle vehicle : vehicles.values()) {
            vehicle.obstruct(++number % 7 == 3, number % 11 == 5);
        }
        return this;
    }

    /** Gives the vehicles that pass this test, by their numbers from 1, a consumer IMU of 50 Hz. */
    public Simulation withImus(IntPredicate which) {
        int number = 0;
        for (SimulatedVehicle vehicle : vehicles.values()) {
            if (which.test(++number)) {
                vehicle.fitImu(seed + number);
            }
        }
        return this;
    }

    /** Has the vehicles speed up and brake by 1 to 3 m/s², as in a town, in place of cruising. */
    public Simulation withTraffic() {
        vehicles.values().forEach(vehicle -> vehicle.surge(0.5));
        return this;
    }

    /** Has the vehicles with an IMU send their wheel speed too, as ticks that are counted ten times a second. */
    public Simulation withWheels() {
        vehicles.values().forEach(SimulatedVehicle::fitWheels);
        return this;
    }

    /** Adds the source {@link #BASE}, which sends one epoch a second. It sees the faulty satellite's error too. */
    public Simulation withBase() {
        base = new SimulatedBase(BASE_ECEF_M, startGpsNs, ~seed);
        return this;
    }

    /** As {@link #withBase}, but it does not see the faulty satellite's error, so the vehicles must find that themselves. */
    public Simulation withBaseThatMissesTheFault() {
        baseSeesFault = false;
        return withBase();
    }

    /** Adds a vehicle whose figure of eight begins here, and moves on at this velocity. */
    public Simulation withVehicle(String name, Vector3 centreEcefM, Vector3 velocityNedMPerS) {
        SimulatedVehicle vehicle =
                new SimulatedVehicle(name, LocalFrame.at(centreEcefM), startGpsNs, random.nextLong());
        vehicle.travel(velocityNedMPerS);
        vehicles.put(name, vehicle);
        return this;
    }

    /** A further base, which gives its epoch of any whole second. Ask in order. */
    public IntFunction<Epoch> baseAt(Vector3 antennaEcefM) {
        SimulatedBase station = new SimulatedBase(antennaEcefM, startGpsNs, seed + antennaEcefM.hashCode());
        return second -> station.observe(startGpsNs + GpsTime.nanos(second), gpsNs -> heavens(gpsNs, isFaultOn(second)))
                .epoch();
    }

    /** Leaves {@link #SOURCE} with the broadcast ephemerides alone. */
    public Simulation withoutSsr() {
        ssr = false;
        return this;
    }

    /** Has {@link #SOURCE} send the satellites' phase biases too. */
    public Simulation withPhaseBiases() {
        phaseBiases = true;
        return this;
    }

    /** Has {@link #SOURCE} send phase biases and the atmosphere, for two areas that meet at car-1's meridian. */
    public Simulation withRegionalAtmosphere() {
        regional = true;
        return withPhaseBiases();
    }

    /** Sets how often each signal of a vehicle slips by 1 to 3 cycles. Its receiver flags half of the slips. */
    public Simulation withSlips(double perSignalPerHour) {
        vehicles.values().forEach(vehicle -> vehicle.receiver.slip(perSignalPerHour));
        return this;
    }

    /** Has the vehicles send epochs, as an archive's reader does, in place of UBX bytes. They are easier to change. */
    public Simulation withDecodedEpochs() {
        decoded = true;
        return this;
    }

    /** Adds to the vehicles' UBX bytes the navigation pages of the satellites in view, as a real receiver does. */
    public Simulation withNavigationPages() {
        pages = true;
        return this;
    }

    /** The highest one. */
    public Satellite faultySatellite() {
        return faulty;
    }

    public Vector3 truthEcefM(String vehicle, long gpsNs) {
        return requireNonNull(vehicles.get(vehicle)).positionEcefM(gpsNs);
    }

    /** Everything that the topics would hold, in order, with each frame cut in two as a modem might. */
    public Iterator<Input> inputs() {
        return IntStream.range(-LEAD_S * epochsPerSecond, seconds * epochsPerSecond)
                .boxed()
                .flatMap(count -> at(count / (double) epochsPerSecond).stream())
                .flatMap(this::cut)
                .iterator();
    }

    /** What is sent at one moment: corrections if they are due, then one whole frame of each vehicle. Call in order. */
    public List<Input> at(double second) {
        long gpsNs = startGpsNs + GpsTime.nanos(second);
        long receivedAtMs = GpsTime.toUnixMs(gpsNs) + 100;

        List<Input> inputs = new ArrayList<>();
        if (second % SimulatedSatellite.SSR_INTERVAL_S == 0) {
            inputs.add(
                    new Input(Input.Topic.CORRECTIONS, SOURCE, receivedAtMs, new Payload.Corrections(stream(gpsNs))));
        }
        boolean faultOn = isFaultOn(second);
        if (base != null && second % 1 == 0) {
            Correction epoch = base.observe(gpsNs, atGpsNs -> heavens(atGpsNs, faultOn && baseSeesFault));
            inputs.add(new Input(Input.Topic.CORRECTIONS, BASE, receivedAtMs, new Payload.Corrections(List.of(epoch))));
        }
        if (second >= 0) {
            Heavens heavens = heavens(gpsNs, faultOn);
            byte[] pageFrames = pages && second % 1 == 0 ? pageFrames(gpsNs, heavens) : new byte[0];
            for (SimulatedVehicle vehicle : vehicles.values()) {
                List<ImuSample> samples = vehicle.samplesUntil(gpsNs);
                if (!samples.isEmpty()) {
                    inputs.add(new Input(
                            Input.Topic.OBSERVATIONS,
                            vehicle.name,
                            receivedAtMs,
                            new Payload.Imu(samples, vehicle.wheelSpeedsUntil(gpsNs))));
                }
                Epoch epoch = vehicle.observe(gpsNs, heavens);
                Payload payload = decoded
                        ? new Payload.Upload(epoch, List.of())
                        : new Payload.Bytes(joined(RawxWriter.frame(epoch), pageFrames));
                inputs.add(new Input(Input.Topic.OBSERVATIONS, vehicle.name, receivedAtMs, payload));
            }
        }
        return inputs;
    }

    private static boolean isFaultOn(double second) {
        return second >= FAULT_FROM_S && second < FAULT_UNTIL_S;
    }

    private static byte[] pageFrames(long gpsNs, Heavens heavens) {
        return heavens.passes().stream()
                .map(pass -> SfrbxWriter.frame(pass.source().broadcast(gpsNs), gpsNs))
                .reduce(new byte[0], Simulation::joined);
    }

    private static byte[] joined(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }

    private List<Correction> stream(long gpsNs) {
        List<Correction> items = new ArrayList<>(ssr ? List.of(ionosphere(gpsNs, STREAMED_DEGREE)) : List.of());
        for (SimulatedSatellite one : satellites) {
            items.add(one.broadcast(gpsNs));
            if (ssr) {
                items.addAll(List.of(one.orbit(gpsNs), one.clock(gpsNs)));
            }
            if (phaseBiases) {
                items.add(one.phaseBiases(gpsNs));
            }
        }
        if (regional && GpsTime.seconds(gpsNs - startGpsNs + LEAD_S * GpsTime.NS_PER_S) % ATMOSPHERE_INTERVAL_S == 0) {
            items.addAll(new SimulatedNetwork(TOWN.place()).corrections(gpsNs, heavens(gpsNs, false)));
        }
        return items;
    }

    /** A field of degree 1, written as one of any degree. The true delay is a tenth larger. */
    private static VtecHarmonics ionosphere(long gpsNs, int degree) {
        double[] cosineTecu = new double[VtecHarmonics.Layer.coefficients(degree, degree)];
        double[] sineTecu = cosineTecu.clone();
        cosineTecu[0] = 18;
        cosineTecu[degree + 1] = -2;
        cosineTecu[degree + 2] = 7;
        sineTecu[degree + 2] = 1;
        return new VtecHarmonics(gpsNs, List.of(new VtecHarmonics.Layer(450e3, degree, degree, cosineTecu, sineTecu)));
    }

    private Stream<Input> cut(Input input) {
        if (!(input.payload() instanceof Payload.Bytes whole)) {
            return Stream.of(input);
        }
        byte[] frame = whole.bytes();
        int at = random.nextInt(1, frame.length);
        return Stream.of(Arrays.copyOf(frame, at), Arrays.copyOfRange(frame, at, frame.length))
                .map(piece -> new Input(input.topic(), input.key(), input.receivedAtMs(), new Payload.Bytes(piece)));
    }

    private Heavens heavens(long gpsNs, boolean faultOn) {
        SunAndMoon bodies = sunAndMoon.at(gpsNs);
        List<Pass> passes = highest(gpsNs).stream()
                .sorted(Comparator.comparing(SimulatedSatellite::satellite))
                .map(one -> new Pass(
                        one,
                        one.emission(orbits, TOWN.originEcefM(), gpsNs - Pass.MOMENT_NS),
                        one.emission(orbits, TOWN.originEcefM(), gpsNs),
                        one.emission(orbits, TOWN.originEcefM(), gpsNs + Pass.MOMENT_NS),
                        SatelliteAttitude.nominal(
                                one.shell().system(), orbits.state(one.broadcast(gpsNs), gpsNs), bodies.sunEcefM()),
                        faultOn && one.satellite().equals(faulty) ? FAULT_M : 0))
                .toList();
        return new Heavens(passes, ionosphere(gpsNs, 1), bodies);
    }

    private List<SimulatedSatellite> highest(long gpsNs) {
        Map<Double, SimulatedSatellite> byDepression = new TreeMap<>();
        for (SimulatedSatellite one : satellites) {
            Vector3 pathM =
                    orbits.state(one.broadcast(gpsNs), gpsNs).positionM().minus(TOWN.originEcefM());
            byDepression.put(TOWN.down().dot(pathM.unit()), one);
        }
        return byDepression.values().stream().limit(TRACKED).toList();
    }
}
