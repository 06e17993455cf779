package io.fleetfix.microbenchmarks;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.Payloads;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.estimation.code.weighting.DiagRaps;
import io.fleetfix.positioning.estimation.code.weighting.Problem;
import io.fleetfix.positioning.estimation.code.weighting.RapsOptions;
import io.fleetfix.positioning.estimation.code.weighting.Selection;
import io.fleetfix.positioning.estimation.code.weighting.Specification;
import io.fleetfix.positioning.estimation.code.weighting.Weigher;
import io.fleetfix.positioning.estimation.kalman.Rows;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.codec.Station;
import io.fleetfix.positioning.gnss.codec.StreamDecoder;
import io.fleetfix.positioning.gnss.codec.StreamState;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import io.fleetfix.positioning.gnss.orbit.OrbitCache;
import io.fleetfix.positioning.gnss.orbit.OrbitState;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.run.LocalRun;
import io.fleetfix.positioning.join.run.Results;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.Solution;
import io.fleetfix.simulation.Simulation;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The parts of one step, for an epoch of 30 satellites on two frequencies. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(value = 1, jvmArgs = "-XX:+UseParallelGC")
public class StepParts implements StreamDecoder.Listener, Results {
    private static final int STATES = 23;

    private final Rows rows = new Rows();
    private final Problem problem = new Problem(rows);
    private final DMatrixRMaj prior = CommonOps_DDRM.identity(STATES);
    private final OrbitCache orbits = new OrbitCache();
    private byte[] frame;
    private byte[] avro;
    private Epoch epoch;
    private Solution solution;
    private Ephemeris ephemeris;
    private VehicleSlot slot;

    @Setup
    public void prepare() {
        Simulation simulation = new Simulation(1, 0, 1, 1);
        LocalRun run = new LocalRun(Settings.DEFAULT.with(Settings.CARRIER.key(), "off"), this);
        for (int second = -Simulation.LEAD_S; second < 30; second++) {
            for (Input input : simulation.at(second)) {
                run.accept(input);
                if (input.payload() instanceof Payload.Corrections corrections) {
                    ephemeris = (Ephemeris) corrections.items().get(1);
                } else {
                    frame = Payloads.encode(input.payload());
                }
            }
        }
        avro = Payloads.encode(new Payload.Upload(decodeUbx(), List.of()));
        slot = new VehicleSlot(run.states().get(0), TokenBucket.UNUSED, 0, 0, 0);
        Random random = new Random(1);
        for (int i = 0; i < 60; i++) {
            for (int[] columns : List.of(
                    new int[] {0, 1, 2, 14 + i % 6, 20, 21, 22}, new int[] {3, 4, 5, 9}, new int[] {10, 11, 12, 13})) {
                rows.add(columns, random.doubles(7, -1, 1).toArray(), random.nextGaussian() + (i < 3 ? 20 : 0), 1, 1);
            }
        }
    }

    @Benchmark
    public Epoch decodeUbx() {
        new StreamDecoder(StreamState.NEW, this).feed(frame, 0);
        return epoch;
    }

    @Benchmark
    public Payload decodeAvro() {
        return Payloads.decode(avro);
    }

    @Benchmark
    public OrbitState orbitFromTheCache() {
        return orbits.state(ephemeris, epoch.gpsNs());
    }

    @Benchmark
    public Ephemeris.Sample orbitFromItsElements() {
        return ephemeris.at(epoch.gpsNs());
    }

    @Benchmark
    public Selection weighKalman() {
        return Weigher.all(Specification.SAE_J2945).weigh(problem.pose(prior));
    }

    @Benchmark
    public Selection weighRobust() {
        return new DiagRaps(RapsOptions.robust(Specification.SAE_J2945), false).weigh(problem.pose(prior));
    }

    /** Unlike the robust form under an open sky, this solves linear programs. */
    @Benchmark
    public Selection weighPublished() {
        return new DiagRaps(RapsOptions.published(Specification.SAE_J2945), false).weigh(problem.pose(prior));
    }

    @Benchmark
    public byte[] encodeSolution() {
        return Codec.of(Solution.class).toSingleObject(solution);
    }

    @Benchmark
    public byte[] encodeState() {
        return Codec.of(VehicleSlot.class).toBare(slot);
    }

    @Override
    public void epoch(Station station, Epoch decoded) {
        epoch = decoded;
    }

    @Override
    public void solution(Solution solved) {
        solution = solved;
    }

    @Override
    public void corrections(String provider, List<Correction> corrections) {
        throw new IllegalStateException("the frame holds no corrections");
    }

    @Override
    public void damaged(byte[] bytes, String reason) {
        throw new IllegalStateException(reason);
    }

    @Override
    public void alert(Alert alert) {
        // Alerts are not measured here.
    }

    @Override
    public void reject(String key, String reason) {
        throw new IllegalStateException(reason);
    }
}
