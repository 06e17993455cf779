package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;

import io.fleetfix.positioning.estimation.VehicleState;
import io.fleetfix.positioning.estimation.base.AntennaStep;
import io.fleetfix.positioning.estimation.base.PositionCheck;
import io.fleetfix.positioning.estimation.base.Survey;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseOffset;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one base's stated position. The survey says slowly where the antenna is, and the phases say at once
 * when the antenna and the stated position part.
 */
public final class BaseWatch {
    /** A young survey gains from each position. A fix needs them this often. */
    private static final double EARLY_EVERY_S = 4.9;

    private static final double EARLY_S = 600;
    private static final double EVERY_S = 14.9;

    /** In a longer gap the antenna may have been moved unseen. */
    private static final double UNWATCHED_S = 80;

    /** Where the phases cannot tell, a position that changes by more than this is another station's. */
    private static final double OTHER_STATION_M = 10;

    /** A smaller step widens the levels, but pages nobody. */
    private static final double ALERT_STEP_M = 0.25;

    /** A step keeps the base under suspicion for this long. */
    private static final long UNSTEADY_NS = 300 * NS_PER_S;

    /** An antenna's phase centre lies about this far above its reference point. */
    static final Vector3 PHASE_CENTRE_NED_M = new Vector3(0, 0, -0.1);

    private final String source;
    private final Surveyor surveyor;
    private VehicleState receiver;
    private long startedGpsNs;
    private long sampledGpsNs;
    private Survey survey;
    private Vector3 steppedNedM;
    private Vector3 widestNedM;
    private long steppedGpsNs;

    /**
     * The watch between two epochs.
     *
     * @param receiver the filters that position the base
     * @param startedGpsNs when those started
     * @param steppedNedM the sum of the antenna's steps against its stated position
     * @param widestNedM the largest of those sums since the base was last steady
     * @param steppedGpsNs the epoch of the last step
     */
    public record WatchState(
            VehicleState receiver,
            long startedGpsNs,
            long sampledGpsNs,
            Survey survey,
            Vector3 steppedNedM,
            Vector3 widestNedM,
            long steppedGpsNs) {
        static final WatchState NEW =
                new WatchState(VehicleState.NEW, 0, 0, Survey.NONE, Vector3.ZERO, Vector3.ZERO, 0);
    }

    /** What an epoch did to the relation of the antenna and its stated position. */
    enum Event {
        NONE,
        STEPPED,
        MENDED,
        OTHER_STATION
    }

    BaseWatch(String source, Surveyor surveyor, @Nullable WatchState saved) {
        this.source = source;
        this.surveyor = surveyor;
        WatchState state = saved == null ? WatchState.NEW : saved;
        receiver = state.receiver();
        startedGpsNs = state.startedGpsNs();
        sampledGpsNs = state.sampledGpsNs();
        survey = state.survey();
        steppedNedM = state.steppedNedM();
        widestNedM = state.widestNedM();
        steppedGpsNs = state.steppedGpsNs();
    }

    /** Null for a source that is no base. */
    @Nullable
    WatchState state() {
        return sampledGpsNs == 0
                ? null
                : new WatchState(receiver, startedGpsNs, sampledGpsNs, survey, steppedNedM, widestNedM, steppedGpsNs);
    }

    Survey survey() {
        return survey;
    }

    /** The step that makes the base suspect now; null while it is steady. */
    @Nullable
    Vector3 recentStepNedM() {
        return widestNedM.norm() > ALERT_STEP_M ? widestNedM : null;
    }

    /** Whether the survey's offset lies beyond this share of its protection level, and of what a datum explains. */
    boolean contradicts(double share) {
        return survey.offsetNedM().norm() > min(1, share) * PositionCheck.DATUM_M
                && excludes(survey, Vector3.ZERO, share);
    }

    /** Takes the next epoch, with the position that the one before it stated. */
    Event take(BaseEpoch base, Vector3 lastEcefM, AntennaStep phases, long nowMs) {
        long gpsNs = base.gpsNs();
        Vector3 restatedNedM =
                LocalFrame.at(lastEcefM).toNed(base.antennaEcefM().minus(lastEcefM));
        if (abs(gpsNs - steppedGpsNs) > UNSTEADY_NS) {
            widestNedM = Vector3.ZERO;
            // Only a vouched position is still remembered. The survey covers any other.
            steppedNedM = surveyor.isVouched(source, base) ? steppedNedM : Vector3.ZERO;
        }
        boolean mayBeOther = restatedNedM.norm() > OTHER_STATION_M
                || (restatedNedM.norm() > ALERT_STEP_M && phases.isOtherStation(restatedNedM));
        if (mayBeOther) {
            receiver = VehicleState.NEW;
            startedGpsNs = 0;
        }
        Event event = follow(phases.nedM(restatedNedM), restatedNedM, mayBeOther, gpsNs);
        double sinceS = abs(GpsTime.seconds(gpsNs - sampledGpsNs));
        if (event == Event.OTHER_STATION
                || sinceS >= (GpsTime.seconds(gpsNs - startedGpsNs) < EARLY_S ? EARLY_EVERY_S : EVERY_S)) {
            return sample(base, sinceS, nowMs) ? Event.MENDED : event;
        }
        return event;
    }

    /** What vehicles must allow for. A vouched position counts for more than the survey, unless that proves it wrong. */
    BaseOffset offset(BaseEpoch base, boolean misplaced, long nowMs) {
        if (!surveyor.isVouched(source, base) || contradicts(1) || (misplaced && recentStepNedM() == null)) {
            return new BaseOffset(
                    survey.offsetNedM(),
                    survey.horizontalSigmaM(),
                    survey.verticalSigmaM(),
                    widestNedM.norm(),
                    Vector3.ZERO);
        }
        return new BaseOffset(
                surveyor.lacksCalibration(base, nowMs) ? steppedNedM.plus(PHASE_CENTRE_NED_M) : steppedNedM,
                0,
                0,
                widestNedM.norm(),
                datumNedM());
    }

    /** An offset from the vouched position that is proven, but small enough for a datum's; else zero. */
    Vector3 datumNedM() {
        return excludes(survey, steppedNedM, 1) ? survey.offsetNedM().minus(steppedNedM) : Vector3.ZERO;
    }

    /** How far the antenna has stepped from a position that was vouched for. */
    double steppedM() {
        return steppedNedM.norm();
    }

    private Event follow(@Nullable Vector3 measuredNedM, Vector3 restatedNedM, boolean mayBeOther, long gpsNs) {
        if (measuredNedM == null && mayBeOther) {
            survey = Survey.NONE;
            forgetSteps();
            return Event.OTHER_STATION;
        }
        // An antenna is likelier to have stayed than to have moved by just what its stated position has.
        Vector3 stepNedM = measuredNedM == null ? Vector3.ZERO.minus(restatedNedM) : measuredNedM;
        if (stepNedM.norm() == 0) {
            return Event.NONE;
        }
        boolean steady = recentStepNedM() == null;
        boolean wasExcluded = excludes(survey, Vector3.ZERO, 1);
        survey = survey.shifted(stepNedM);
        if (steady
                && restatedNedM.norm() > 0
                && ((wasExcluded && !excludes(survey, Vector3.ZERO, 1))
                        || survey.offsetNedM().norm() < stepNedM.norm() / 4)) {
            forgetSteps();
            return Event.MENDED;
        }
        steppedNedM = steppedNedM.plus(stepNedM);
        widestNedM = steppedNedM.norm() > widestNedM.norm() ? steppedNedM : widestNedM;
        steppedGpsNs = gpsNs;
        return Event.STEPPED;
    }

    /** Says whether the position shows that the steps have led to the right place after all. */
    private boolean sample(BaseEpoch base, double sinceS, long nowMs) {
        Surveyor.Sample sample = surveyor.sample(source, receiver, base, max(min(sinceS, 2 * EVERY_S), 1), nowMs);
        receiver = sample.receiver();
        sampledGpsNs = base.gpsNs();
        startedGpsNs = startedGpsNs == 0 ? sampledGpsNs : startedGpsNs;
        Survey position = sample.position();
        if (position == null) {
            return false;
        }
        survey = survey.plus(position, surveyor.levelPerSigma(), sample.uncorrected() && sinceS < UNWATCHED_S);
        boolean mended = excludes(position, steppedNedM, 1)
                && position.offsetNedM().norm() < steppedNedM.norm() / 2
                && !excludes(position, Vector3.ZERO, 1);
        if (mended) {
            survey = excludes(survey, Vector3.ZERO, 1) ? position : survey;
            forgetSteps();
        }
        return mended;
    }

    private void forgetSteps() {
        steppedNedM = Vector3.ZERO;
        widestNedM = Vector3.ZERO;
    }

    private boolean excludes(Survey found, Vector3 offsetNedM, double share) {
        return found.weightSPerM4() > 0 && found.sigmasFrom(offsetNedM) > share * surveyor.levelPerSigma();
    }
}
