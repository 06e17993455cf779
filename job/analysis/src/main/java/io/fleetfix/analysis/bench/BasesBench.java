package io.fleetfix.analysis.bench;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.estimation.Positioner;
import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.positioning.join.run.Input;
import io.fleetfix.positioning.join.setup.Positioners;
import io.fleetfix.positioning.join.store.Block;
import io.fleetfix.positioning.join.store.CorrectionStage;
import io.fleetfix.positioning.join.store.CorrectionStore;
import io.fleetfix.simulation.Simulation;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * One task's corrections with a country's bases. One simulated base serves the vehicles. The others stand on a grid
 * around it and repeat its data, from the start of the backlog window on.
 */
public final class BasesBench {
    private static final int VEHICLES = 40;
    private static final double GRID_M = 30_000;

    /** A fit is valid for 15 minutes, and kept for two hours more. */
    private static final int WINDOW_S = 8100;

    /** Phases are kept for ten minutes, and pruned twice a minute. */
    private static final int PHASES_S = 630;

    /** A block's key in broadcast state, and the length before its value. */
    private static final int ENTRY_BYTES = 13;

    private final Sheet sheet;
    private final int bases;
    private final int seconds;

    /** A store and the vehicles that use it. */
    private static final class Task {
        private final CorrectionStore store = new CorrectionStore(Settings.DEFAULT);
        private final Positioner positioner = Positioners.of(Settings.DEFAULT);
        private final Map<String, VehicleState> states = new HashMap<>();
        private long cpuNs;

        void step(Input input, Epoch epoch) {
            long startNs = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
            VehicleState state = states.getOrDefault(input.key(), VehicleState.NEW);
            Positioner.Step step =
                    positioner.step(input.key(), state, epoch, null, store.viewAt(input.receivedAtMs()), false);
            cpuNs += ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - startNs;
            states.put(input.key(), step.state());
        }
    }

    public BasesBench(Sheet sheet, int bases, int seconds) {
        this.sheet = sheet;
        this.bases = bases;
        this.seconds = seconds;
    }

    public void run() {
        sheet.heading(bases + " bases at 1 Hz, with a full backlog window");
        Simulation simulation =
                new Simulation(VEHICLES, 0, 1, 1).withBase().withoutSsr().withDecodedEpochs();
        List<Input> inputs = new ArrayList<>();
        for (int second = -Simulation.LEAD_S; second < seconds; second++) {
            inputs.addAll(simulation.at(second));
        }
        List<Block> blocks = new ArrayList<>();
        CorrectionStage stage = new CorrectionStage(Settings.DEFAULT, CorrectionStage.StageState.NEW);
        inputs.stream()
                .filter(input -> input.topic() == Input.Topic.CORRECTIONS)
                .forEach(input -> stage.accept(
                        input.key(),
                        input.receivedAtMs(),
                        input.payload(),
                        CorrectionStage.Output.blocksAlone(blocks::add)));
        Task one = new Task();
        Task many = new Task();
        blocks.forEach(one.store::add);
        blocks.forEach(many.store::add);

        BasePhases phases = last(blocks, BasePhases.class);
        long heapBytes = -heapBytes();
        long stateBytes = fill(many.store, phases, last(blocks, BaseLines.class));
        heapBytes += heapBytes();
        for (int i = 0; i < inputs.size(); i++) {
            if (i == inputs.size() / 2) {
                one.cpuNs = 0;
                many.cpuNs = 0;
            }
            if (inputs.get(i).payload() instanceof Payload.Upload upload && upload.epoch() != null) {
                (i % 2 == 0 ? one : many).step(inputs.get(i), upload.epoch());
                (i % 2 == 0 ? many : one).step(inputs.get(i), upload.epoch());
            }
        }
        double ratio = (double) many.cpuNs / one.cpuNs;
        sheet.line(
                "  with %d signals each: %.0f MB of heap and %.0f MB of checkpoint in a task",
                phases.count(), heapBytes / 1e6, stateBytes / 1e6);
        sheet.line("  an RTK epoch costs %.2f times what it does with one base", ratio);
        sheet.verdict("1 GB, 200 MB and 1.2 times", heapBytes <= 1e9 && stateBytes <= 200e6 && ratio <= 1.2);
    }

    /** Adds the other bases as a task would get them, and returns their size in a checkpoint. */
    private long fill(CorrectionStore store, BasePhases phases, BaseLines lines) {
        Codec<Block> codec = Codec.of(Block.class);
        LocalFrame frame = LocalFrame.at(phases.antennaEcefM());
        int side = (int) Math.ceil(Math.sqrt(bases));
        long bytes = 0;
        for (int base = 1; base < bases; base++) {
            int row = base / side - side / 2;
            int column = base % side - side / 2;
            Vector3 ecefM = frame.positionEcefM(new Vector3(row + 0.5, column + 0.5, 0).times(GRID_M));
            for (int ageS = WINDOW_S; ageS >= 0; ageS--) {
                long gpsNs = phases.gpsNs() - ageS * NS_PER_S;
                boolean lasting = ageS % 60 == 0;
                List<Correction> items = new ArrayList<>();
                if (lasting || (ageS < PHASES_S && ageS % 5 == 0)) {
                    items.add(new BaseLines(
                            gpsNs, ecefM, Vector3.ZERO, lasting, lines.signals(), lines.ephemerides(), lines.offset()));
                }
                if (ageS < PHASES_S) {
                    items.add(new BasePhases(gpsNs, ecefM, base, phases.signals(), phases.ephemerides()));
                }
                if (!items.isEmpty()) {
                    byte[] encoded = codec.toBare(new Block(bytes, "base-" + base, GpsTime.toUnixMs(gpsNs), items));
                    bytes += encoded.length + ENTRY_BYTES;
                    store.add(codec.fromBare(encoded));
                }
            }
        }
        return bytes;
    }

    private static <C> C last(List<Block> blocks, Class<C> kind) {
        return Objects.requireNonNull(blocks.stream()
                .flatMap(block -> block.items().stream())
                .filter(kind::isInstance)
                .map(kind::cast)
                .reduce((earlier, later) -> later)
                .orElse(null));
    }

    private static long heapBytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }
}
