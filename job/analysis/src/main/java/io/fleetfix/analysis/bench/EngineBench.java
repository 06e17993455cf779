package io.fleetfix.analysis.bench;

import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.pipeline.wire.VehicleSlot;
import io.fleetfix.positioning.join.config.Settings;
import io.fleetfix.positioning.join.input.TokenBucket;
import io.fleetfix.positioning.join.timeline.TimelineState;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.simulation.Simulation;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Supplier;

/**
 * The engine on one thread, from UBX bytes to solutions and alerts. What is compared takes turns, second by second, so
 * that a machine whose speed wanders treats both alike.
 */
public final class EngineBench {
    private static final int STEP_VEHICLES = 500;
    private static final int CARRIER_VEHICLES = 200;
    private static final int LONG_RUN_VEHICLES = 10;
    private static final int HOURS = 10;

    private final Sheet sheet;
    private final int vehicles;
    private final int seconds;

    /** A simulation, fed to the engine second by second. */
    private static final class Fleet {
        private final Simulation simulation;
        private final Meter meter;
        private final int hertz;
        private int second = -Simulation.LEAD_S;

        Fleet(int vehicles, Settings settings) {
            this(Load.simulation(vehicles), settings);
        }

        Fleet(Simulation simulation, Settings settings) {
            this(simulation, settings, 1);
        }

        Fleet(Simulation simulation, Settings settings, int hertz) {
            this.hertz = hertz;
            this.simulation = simulation;
            meter = new Meter(settings);
            advance(Simulation.LEAD_S);
        }

        void advance(int seconds) {
            for (int end = second + seconds; second < end; second++) {
                for (int epoch = 0; epoch < hertz; epoch++) {
                    meter.accept(simulation.at(second + epoch / (double) hertz));
                }
            }
        }
    }

    public EngineBench(Sheet sheet, int vehicles, int seconds) {
        this.sheet = sheet;
        this.vehicles = vehicles;
        this.seconds = seconds;
    }

    public void step() {
        sheet.heading("One positioning step, with carrier = off");
        Fleet raps = new Fleet(min(vehicles, STEP_VEHICLES), Load.CODE);
        Fleet kalman = new Fleet(min(vehicles, STEP_VEHICLES), Load.CODE.with(Settings.ESTIMATOR.key(), "kf"));
        takeTurns(raps, kalman);
        print("diagraps", raps.meter);
        print("kf", kalman.meter);
        sheet.line("  ratio of the medians: %.2f", raps.meter.percentileUs(50) / kalman.meter.percentileUs(50));
        judgeSlowest(raps.meter);
    }

    public void imu() {
        sheet.heading("One step with a second of IMU samples at 50 Hz");
        Fleet without = new Fleet(min(vehicles, STEP_VEHICLES), Load.CODE);
        Fleet with = new Fleet(Load.simulation(min(vehicles, STEP_VEHICLES)).withImus(any -> true), Load.CODE);
        takeTurns(without, with);
        print("without", without.meter);
        print("with", with.meter);
        double ratio = with.meter.meanUs() / without.meter.meanUs();
        sheet.line("  ratio of the means: %.2f; the state takes %d bytes at most", ratio, largestState(with));
        sheet.verdict("at most five times", ratio <= 5);
        judgeSlowest(with.meter);
    }

    public void rtk() {
        sheet.heading("One step with RTK, against a code step with the same base");
        sheet.line(
                "  ratio of the means: %.2f",
                carrierOverCode(
                        () -> Load.simulation(min(vehicles, CARRIER_VEHICLES)).withBase()));
    }

    /** The carrier filter's cost follows time, so most epochs of a fast receiver cost little more than the code filter. */
    public void fastRtk() {
        Workload fast = Workload.FAST_RTK;
        sheet.heading("One step with RTK at " + fast.hertz + " Hz, against a code step at 1 Hz with the same base");
        int count = min(vehicles, CARRIER_VEHICLES);
        Fleet code = new Fleet(Workload.RTK.simulation(count, Simulation.START_GPS_NS), Load.CODE);
        Fleet carrier = new Fleet(
                fast.simulation(Math.max(1, count / fast.hertz), Simulation.START_GPS_NS), fast.settings(), fast.hertz);
        double ratio = carrierOverCode(code, carrier);
        sheet.line("  ratio of the means: %.2f", ratio);
        sheet.verdict("at most 1.2 times", ratio <= 1.2);
    }

    /** By the means, because PPP does its full update only at some epochs. */
    public void ppp() {
        sheet.heading("One step with PPP, against a code step with the same corrections");
        double ratio = carrierOverCode(() -> Load.simulation(min(vehicles, CARRIER_VEHICLES)));
        sheet.line("  ratio of the means: %.2f", ratio);
        sheet.verdict("at most 2.5 times", ratio <= 2.5);
    }

    /** Both fix at every epoch, so the difference is what it costs to model the ranges and the ionosphere. */
    public void pppRtk() {
        sheet.heading("One step with a regional service, against one with a base");
        int count = min(vehicles, CARRIER_VEHICLES);
        Fleet base = new Fleet(Workload.RTK.simulation(count, Simulation.START_GPS_NS), Settings.DEFAULT);
        Fleet regional = new Fleet(Load.simulation(count).withRegionalAtmosphere(), Settings.DEFAULT);
        takeTurns(base, regional);
        print("RTK", base.meter);
        print("PPP-RTK", regional.meter);
        double ratio = regional.meter.meanUs() / base.meter.meanUs();
        sheet.line(
                "  %.1f %% and %.1f %% fixed; ratio of the means: %.2f",
                base.meter.percent(Carrier.FIXED), regional.meter.percent(Carrier.FIXED), ratio);
        sheet.verdict("no more than RTK", ratio <= 1 && regional.meter.percent(Carrier.FIXED) > 50);
    }

    private double carrierOverCode(Supplier<Simulation> simulation) {
        return carrierOverCode(new Fleet(simulation.get(), Load.CODE), new Fleet(simulation.get(), Settings.DEFAULT));
    }

    private double carrierOverCode(Fleet code, Fleet carrier) {
        takeTurns(code, carrier);
        print("code", code.meter);
        print("carrier", carrier.meter);
        sheet.line(
                "  %.1f %% fixed, %.1f %% float",
                carrier.meter.percent(Carrier.FIXED), carrier.meter.percent(Carrier.FLOAT));
        judgeSlowest(carrier.meter);
        // A step that left the carrier out has no ratio, and so meets no target.
        return carrier.meter.percent(Carrier.NONE) > 50 ? Double.NaN : carrier.meter.meanUs() / code.meter.meanUs();
    }

    private void judgeSlowest(Meter meter) {
        sheet.verdict("under 1 ms of CPU time at the 99.9th percentile", meter.percentileUs(99.9) < 1000);
    }

    private void takeTurns(Fleet... fleets) {
        for (int second = 0; second < seconds; second++) {
            for (Fleet fleet : fleets) {
                if (second == seconds / 4) {
                    fleet.meter.reset();
                }
                fleet.advance(1);
            }
        }
    }

    private static int largestState(Fleet fleet) {
        int largest = 0;
        for (TimelineState state : fleet.meter.run.states()) {
            largest = max(
                    largest,
                    Codec.of(VehicleSlot.class).toBare(new VehicleSlot(state, TokenBucket.UNUSED, 0, 0, 0)).length);
        }
        return largest;
    }

    public void state() {
        sheet.heading("A vehicle's state, serialised");
        for (boolean pages : List.of(false, true)) {
            Supplier<Simulation> fleet =
                    () -> pages ? Load.simulation(LONG_RUN_VEHICLES) : new Simulation(LONG_RUN_VEHICLES, 0, 1, 1);
            String suffix = pages ? ", with its own ephemerides and pages" : "";
            state("code" + suffix, new Fleet(fleet.get(), Load.CODE), 8);
            state("RTK" + suffix, new Fleet(fleet.get().withBase().withoutSsr(), Settings.DEFAULT), 32);
            state("PPP" + suffix, new Fleet(fleet.get(), Settings.DEFAULT), 32);
        }
    }

    private void state(String name, Fleet fleet, int targetKb) {
        int largest = 0;
        for (int second = 0; second < seconds; second++) {
            fleet.advance(1);
            largest = max(largest, largestState(fleet));
        }
        sheet.line("  %s: %d bytes at most", name, largest);
        sheet.verdict(targetKb + " kB", largest <= 1000 * targetKb);
    }

    public void scale() {
        sheet.heading("Mean cost of an epoch as the fleet grows, and as time passes");
        double byFleet = byFleet();
        double byAge = byAge();
        sheet.verdict("each within 20 %", byFleet <= 1.2 && byAge <= 1.2);
    }

    private double byFleet() {
        Fleet small = new Fleet(vehicles / 10, Load.CODE);
        Fleet large = new Fleet(vehicles, Load.CODE);
        for (int second = 0; second < seconds / 10 + 3; second++) {
            if (second == 3) {
                small.meter.reset();
                large.meter.reset();
            }
            small.advance(10);
            large.advance(1);
        }
        double ratio = large.meter.meanUs() / small.meter.meanUs();
        sheet.line(
                "  %d vehicles %.0f us, %d vehicles %.0f us: ratio %.2f",
                vehicles / 10, small.meter.meanUs(), vehicles, large.meter.meanUs(), ratio);
        return ratio;
    }

    private double byAge() {
        int periodS = 12 * seconds;
        Fleet old = new Fleet(LONG_RUN_VEHICLES, Load.CODE);
        StringJoiner heap = new StringJoiner(", ");
        for (int period = 1; period < HOURS; period++) {
            old.advance(periodS);
            heap.add(heapMb());
        }
        old.meter.reset();
        Fleet young = new Fleet(LONG_RUN_VEHICLES, Load.CODE);
        for (int second = 0; second < periodS; second += 10) {
            old.advance(10);
            young.advance(10);
        }
        double ratio = old.meter.meanUs() / young.meter.meanUs();
        sheet.line(
                "  first %d s %.0f us, tenth %.0f us: ratio %.2f",
                periodS, young.meter.meanUs(), old.meter.meanUs(), ratio);
        sheet.line("  live heap after each of the first nine (corrections are kept for two hours): %s MB", heap);
        return ratio;
    }

    private void print(String name, Meter meter) {
        sheet.line(
                "  %-9s median %.0f us, mean %.0f us, 99.9th percentile %.0f us",
                name, meter.percentileUs(50), meter.meanUs(), meter.percentileUs(99.9));
    }

    private static String heapMb() {
        MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
        memory.gc();
        return Long.toString(memory.getHeapMemoryUsage().getUsed() >> 20);
    }
}
