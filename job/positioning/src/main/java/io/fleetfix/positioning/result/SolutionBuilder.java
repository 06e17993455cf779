package io.fleetfix.positioning.result;

import io.fleetfix.positioning.gnss.GpsTime;
import java.util.List;
import org.apiguardian.api.API;

/** Makes a {@link Solution}, which documents the fields. What is not given is unknown: NaN, empty or {@code NONE}. */
@API(status = API.Status.INTERNAL)
public final class SolutionBuilder {
    private final String vehicle;
    private final int gpsWeek;
    private final double gpsTow;
    private double latDeg = Double.NaN;
    private double lonDeg = Double.NaN;
    private double heightM = Double.NaN;
    private double vnMps = Double.NaN;
    private double veMps = Double.NaN;
    private double vdMps = Double.NaN;
    private double sigmaNM = Double.NaN;
    private double sigmaEM = Double.NaN;
    private double sigmaDM = Double.NaN;
    private double hplM = Double.NaN;
    private double vplM = Double.NaN;
    private Mode mode = Mode.NONE;
    private int satsSeen;
    private int satsUsed;
    private double risk = Double.NaN;
    private boolean specMet;
    private double penalty = Double.NaN;
    private String source = "";
    private List<SignalReport> signals = List.of();
    private double gap = Double.NaN;
    private double rollDeg = Double.NaN;
    private double pitchDeg = Double.NaN;
    private double headingDeg = Double.NaN;
    private Carrier carrier = Carrier.NONE;
    private double baseAgeS = Double.NaN;
    private double baseDistanceM = Double.NaN;
    private double covarianceNeM2 = Double.NaN;
    private List<PhaseReport> phases = List.of();
    private boolean late;
    private double alongTrackPlM = Double.NaN;
    private double crossTrackPlM = Double.NaN;
    private double clockOffsetS = Double.NaN;
    private double hdop = Double.NaN;
    private boolean usable = true;
    private List<String> levelsSetBy = List.of();

    public SolutionBuilder(String vehicle, int gpsWeek, double gpsTow) {
        this.vehicle = vehicle;
        this.gpsWeek = gpsWeek;
        this.gpsTow = gpsTow;
    }

    public SolutionBuilder(String vehicle, long gpsNs) {
        this(vehicle, GpsTime.week(gpsNs), GpsTime.secondsOfWeek(gpsNs));
    }

    /** Starts from a copy of a solution. */
    public SolutionBuilder(Solution from) {
        this(from.vehicle(), from.gpsWeek(), from.gpsTow());
        position(from.mode(), from.latDeg(), from.lonDeg(), from.heightM());
        velocity(from.vnMps(), from.veMps(), from.vdMps());
        sigmas(from.sigmaNM(), from.sigmaEM(), from.sigmaDM());
        covarianceNeM2(from.covarianceNeM2());
        levels(from.hplM(), from.vplM());
        trackLevels(from.alongTrackPlM(), from.crossTrackPlM());
        satellites(from.satsSeen(), from.satsUsed());
        selection(from.risk(), from.specMet(), from.penalty());
        gap(from.gap());
        source(from.source());
        attitude(from.rollDeg(), from.pitchDeg(), from.headingDeg());
        carrier(from.carrier());
        base(from.baseAgeS(), from.baseDistanceM());
        clockOffsetS(from.clockOffsetS());
        hdop(from.hdop());
        late(from.late());
        usable(from.usable());
        explanation(from.signals(), from.phases(), from.levelsSetBy());
    }

    public SolutionBuilder position(Mode mode, double latDeg, double lonDeg, double heightM) {
        this.mode = mode;
        this.latDeg = latDeg;
        this.lonDeg = lonDeg;
        this.heightM = heightM;
        return this;
    }

    public SolutionBuilder velocity(double vnMps, double veMps, double vdMps) {
        this.vnMps = vnMps;
        this.veMps = veMps;
        this.vdMps = vdMps;
        return this;
    }

    public SolutionBuilder sigmas(double sigmaNM, double sigmaEM, double sigmaDM) {
        this.sigmaNM = sigmaNM;
        this.sigmaEM = sigmaEM;
        this.sigmaDM = sigmaDM;
        return this;
    }

    public SolutionBuilder covarianceNeM2(double covarianceNeM2) {
        this.covarianceNeM2 = covarianceNeM2;
        return this;
    }

    public SolutionBuilder levels(double hplM, double vplM) {
        this.hplM = hplM;
        this.vplM = vplM;
        return this;
    }

    public SolutionBuilder trackLevels(double alongTrackPlM, double crossTrackPlM) {
        this.alongTrackPlM = alongTrackPlM;
        this.crossTrackPlM = crossTrackPlM;
        return this;
    }

    public SolutionBuilder satellites(int satsSeen, int satsUsed) {
        this.satsSeen = satsSeen;
        this.satsUsed = satsUsed;
        return this;
    }

    public SolutionBuilder selection(double risk, boolean specMet, double penalty) {
        this.risk = risk;
        this.specMet = specMet;
        this.penalty = penalty;
        return this;
    }

    public SolutionBuilder gap(double gap) {
        this.gap = gap;
        return this;
    }

    public SolutionBuilder source(String source) {
        this.source = source;
        return this;
    }

    public SolutionBuilder attitude(double rollDeg, double pitchDeg, double headingDeg) {
        this.rollDeg = rollDeg;
        this.pitchDeg = pitchDeg;
        this.headingDeg = headingDeg;
        return this;
    }

    public SolutionBuilder carrier(Carrier carrier) {
        this.carrier = carrier;
        return this;
    }

    public SolutionBuilder base(double baseAgeS, double baseDistanceM) {
        this.baseAgeS = baseAgeS;
        this.baseDistanceM = baseDistanceM;
        return this;
    }

    public SolutionBuilder clockOffsetS(double clockOffsetS) {
        this.clockOffsetS = clockOffsetS;
        return this;
    }

    public SolutionBuilder hdop(double hdop) {
        this.hdop = hdop;
        return this;
    }

    public SolutionBuilder late(boolean late) {
        this.late = late;
        return this;
    }

    public SolutionBuilder usable(boolean usable) {
        this.usable = usable;
        return this;
    }

    public SolutionBuilder explanation(List<SignalReport> signals, List<PhaseReport> phases, List<String> levelsSetBy) {
        this.signals = signals;
        this.phases = phases;
        this.levelsSetBy = levelsSetBy;
        return this;
    }

    public Solution build() {
        return new Solution(
                vehicle,
                gpsWeek,
                gpsTow,
                latDeg,
                lonDeg,
                heightM,
                vnMps,
                veMps,
                vdMps,
                sigmaNM,
                sigmaEM,
                sigmaDM,
                hplM,
                vplM,
                mode,
                satsSeen,
                satsUsed,
                risk,
                specMet,
                penalty,
                source,
                signals,
                gap,
                rollDeg,
                pitchDeg,
                headingDeg,
                carrier,
                baseAgeS,
                baseDistanceM,
                covarianceNeM2,
                phases,
                late,
                alongTrackPlM,
                crossTrackPlM,
                clockOffsetS,
                hdop,
                usable,
                levelsSetBy);
    }
}
