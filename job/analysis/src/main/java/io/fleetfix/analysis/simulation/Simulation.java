package io.fleetfix.analysis.simulation;

import static java.lang.Math.min;
import static java.lang.Math.sqrt;
import static java.util.Objects.requireNonNull;

import io.fleetfix.positioning.estimation.inertial.ImuSample;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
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
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A fleet in one town, with SSR corrections, multipath and one faulty satellite. It can be run through once. */
public final class Simulation {
    public static final long START_GPS_NS = GpsTime.ofCalendar(LocalDateTime.of(2025, 6, 2, 12, 0));
    public static final double FAULT_M = 25;
    public static final int FAULT_FROM_S = 80;
    public static final int FAULT_UNTIL_S = 150;
    public static final String SOURCE = "simulated-ssr";

    /** Corrections flow before the first vehicle starts. */
    public static final int LEAD_S = 10;

    /** As many as an F9P tracks under an open sky. */
    private static final int TRACKED = 30;

    /** As in real streams, so that it costs the job as much. */
    private static final int STREAMED_DEGREE = 12;

    private static final LocalFrame TOWN =
            LocalFrame.at(Geodetic.ofDegrees(48.1, 11.6, 560).ecefM());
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
    private final Satellite faulty;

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
            List<Correction> items = new ArrayList<>(List.of(ionosphere(gpsNs, STREAMED_DEGREE)));
            satellites.forEach(one -> items.addAll(List.of(one.broadcast(gpsNs), one.orbit(gpsNs), one.clock(gpsNs))));
            inputs.add(new Input(Input.Topic.CORRECTIONS, SOURCE, receivedAtMs, new Payload.Corrections(items)));
        }
        if (second >= 0) {
            List<Pass> passes = passes(gpsNs, second >= FAULT_FROM_S && second < FAULT_UNTIL_S);
            VtecHarmonics ionosphere = ionosphere(gpsNs, 1);
            for (SimulatedVehicle vehicle : vehicles.values()) {
                List<ImuSample> samples = vehicle.samplesUntil(gpsNs);
                if (!samples.isEmpty()) {
                    inputs.add(
                            new Input(Input.Topic.OBSERVATIONS, vehicle.name, receivedAtMs, new Payload.Imu(samples)));
                }
                byte[] frame = RawxWriter.frame(vehicle.observe(gpsNs, passes, ionosphere));
                inputs.add(new Input(Input.Topic.OBSERVATIONS, vehicle.name, receivedAtMs, new Payload.Bytes(frame)));
            }
        }
        return inputs;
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

    private List<Pass> passes(long gpsNs, boolean faultOn) {
        return highest(gpsNs).stream()
                .sorted(Comparator.comparing(SimulatedSatellite::satellite))
                .map(one -> new Pass(
                        one,
                        one.emission(orbits, TOWN.originEcefM(), gpsNs - Pass.MOMENT_NS),
                        one.emission(orbits, TOWN.originEcefM(), gpsNs),
                        one.emission(orbits, TOWN.originEcefM(), gpsNs + Pass.MOMENT_NS),
                        faultOn && one.satellite().equals(faulty) ? FAULT_M : 0))
                .toList();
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
