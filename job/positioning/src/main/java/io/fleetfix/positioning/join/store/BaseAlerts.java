package io.fleetfix.positioning.join.store;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;
import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.estimation.base.PositionCheck;
import io.fleetfix.positioning.estimation.base.Survey;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.estimation.integrity.Hypothesis;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Alert;
import io.fleetfix.positioning.result.AlertKind;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Raises {@code base_position} while a base's stated position is wrong, and {@code base_survey} while it is in doubt. */
public final class BaseAlerts {
    /** An offset of twice the survey's level is told at once. A smaller one must last this long. */
    private static final long RAISE_AFTER_NS = 60 * NS_PER_S;

    /** A change of ephemerides must not clear the alert. */
    private static final long CLEAR_AFTER_NS = 300 * NS_PER_S;

    private static final double CLEAR_SHARE = 2.0 / 3;

    /** A survey is told again once its level has halved, or it has lasted twice as long and this much more. */
    private static final double RETELL_S = 120;

    /** Antennas and tides account for less than this. */
    private static final double LEAST_TOLD_M = 0.1;

    private final String source;
    private final Surveyor surveyor;
    private @Nullable Misplacement misplacement;
    private long contradictedGpsNs;
    private @Nullable Notice notice;

    /**
     * A raised {@code base_position}.
     *
     * @param confirmedGpsNs the last epoch at which the survey contradicted the position; 0 if only a step did
     */
    public record Misplacement(long raisedGpsNs, long confirmedGpsNs, Vector3 offsetNedM) {}

    /** A raised {@code base_survey}, with the survey that it told of. That is {@link Survey#NONE} if it told only of the antenna. */
    public record Notice(long raisedGpsNs, boolean vouched, Survey survey) {}

    BaseAlerts(String source, Surveyor surveyor, BaseStation.StationState state) {
        this.source = source;
        this.surveyor = surveyor;
        misplacement = state.misplacement();
        contradictedGpsNs = state.contradictedGpsNs();
        notice = state.notice();
    }

    @Nullable
    Misplacement misplacement() {
        return misplacement;
    }

    long contradictedGpsNs() {
        return contradictedGpsNs;
    }

    @Nullable
    Notice notice() {
        return notice;
    }

    /** @param codes null if they are too few to tell */
    void judge(BaseWatch watch, @Nullable PositionCheck codes, BaseEpoch base, long nowMs, Consumer<Alert> alerts) {
        judgePosition(watch, codes, base, nowMs, alerts);
        boolean vouched = surveyor.isVouched(source, base);
        Survey survey = watch.survey();
        boolean inDoubt = !vouched
                || (misplacement == null
                        && (watch.steppedM() > LEAST_TOLD_M || watch.datumNedM().norm() > LEAST_TOLD_M));
        // A frame for the source may hold the antenna's height already.
        boolean uncalibrated = !inDoubt
                && surveyor.lacksCalibration(base, nowMs)
                && surveyor.frameShiftEcefM(source, base).norm() == 0;
        boolean settled =
                notice != null && (notice.survey().equals(Survey.NONE) ? !uncalibrated : !inDoubt && agrees(watch));
        if (notice != null && vouched && (!notice.vouched() || settled)) {
            clearNotice(nowMs, "The position of " + source + " is no longer in doubt", alerts);
        }
        if (inDoubt && survey.weightSPerM4() > 0 && (notice == null || isNews(notice, vouched, survey))) {
            clearNotice(nowMs, "The survey of " + source + " has gone on", alerts);
            tell(new Notice(GpsTime.ofUnixMs(nowMs), vouched, survey), doubt(watch, base, vouched, nowMs), alerts);
        } else if (uncalibrated && notice == null) {
            tell(new Notice(GpsTime.ofUnixMs(nowMs), true, Survey.NONE), uncalibrated(base), alerts);
        }
    }

    private void tell(Notice raised, Finding finding, Consumer<Alert> alerts) {
        notice = raised;
        alerts.accept(finding.ofSource(source, Alert.State.RAISED, raised.raisedGpsNs()));
    }

    private Finding uncalibrated(BaseEpoch base) {
        double upM = BaseWatch.PHASE_CENTRE_NED_M.norm();
        return new Finding(
                AlertKind.BASE_SURVEY,
                upM,
                Double.NaN,
                text(
                        "No ANTEX file has the antenna of %s (%s), so its vehicles' heights are about %.1f m too low,"
                                + " and their vertical levels wider. Give an ANTEX file as corrections, or set %s",
                        source, base.antennaType().strip(), upM, frame(BaseWatch.PHASE_CENTRE_NED_M, base)));
    }

    /** The setting that moves this base's vehicles by this much. */
    private String frame(Vector3 offsetNedM, BaseEpoch base) {
        Vector3 frameM = surveyor.frameShiftEcefM(source, base)
                .plus(LocalFrame.at(base.antennaEcefM()).toEcef(offsetNedM));
        return text("frame.%s = %.2f %.2f %.2f", source, frameM.x(), frameM.y(), frameM.z());
    }

    /** Ends both alerts, if they are up. */
    void clear(long nowMs, String message, Consumer<Alert> alerts) {
        clearMisplacement(nowMs, message, alerts);
        clearNotice(nowMs, message, alerts);
    }

    private boolean agrees(BaseWatch watch) {
        return watch.survey().sigmasFrom(Vector3.ZERO) < CLEAR_SHARE * surveyor.levelPerSigma();
    }

    private static boolean isNews(Notice told, boolean vouched, Survey survey) {
        return told.vouched() != vouched
                || survey.horizontalSigmaM() < told.survey().horizontalSigmaM() / 2
                || survey.spanS() > 2 * told.survey().spanS() + RETELL_S;
    }

    private void judgePosition(
            BaseWatch watch, @Nullable PositionCheck codes, BaseEpoch base, long nowMs, Consumer<Alert> alerts) {
        long gpsNs = base.gpsNs();
        contradictedGpsNs = !watch.contradicts(1) ? 0 : contradictedGpsNs == 0 ? gpsNs : contradictedGpsNs;
        long confirmedGpsNs = misplacement == null ? 0 : misplacement.confirmedGpsNs();
        boolean proven = confirmedGpsNs != 0
                ? watch.contradicts(CLEAR_SHARE)
                        || (watch.survey().offsetNedM().norm() > CLEAR_SHARE * PositionCheck.DATUM_M
                                && (codes == null || !codes.agrees()))
                : watch.contradicts(2)
                        || (codes != null && codes.contradicts(watch.survey()))
                        || (contradictedGpsNs != 0 && gpsNs - contradictedGpsNs >= RAISE_AFTER_NS);
        Vector3 stepNedM = watch.recentStepNedM();
        Vector3 offsetNedM = proven ? watch.survey().offsetNedM() : stepNedM;
        if (offsetNedM == null) {
            if (gpsNs - confirmedGpsNs >= CLEAR_AFTER_NS) {
                clearMisplacement(
                        nowMs, "The measurements of " + source + " no longer contradict its position", alerts);
            }
            return;
        }
        long raisedGpsNs = misplacement == null ? GpsTime.ofUnixMs(nowMs) : misplacement.raisedGpsNs();
        if (misplacement == null) {
            String message = proven
                    ? text(
                            "The measurements of %s put it %s. Positions from this base are off by as much. %s",
                            source, apart(offsetNedM, "from its stated position"), surveyed(watch.survey(), base))
                    : text(
                            "The antenna of %s has moved %s, or that position has changed by the opposite."
                                    + " Positions from this base have jumped by as much",
                            source, apart(offsetNedM, "against its stated position"));
            alerts.accept(new Finding(AlertKind.BASE_POSITION, offsetNedM.norm(), Double.NaN, message)
                    .ofSource(source, Alert.State.RAISED, raisedGpsNs));
        }
        misplacement = new Misplacement(raisedGpsNs, proven ? gpsNs : confirmedGpsNs, offsetNedM);
    }

    private Finding doubt(BaseWatch watch, BaseEpoch base, boolean vouched, long nowMs) {
        Survey survey = watch.survey();
        String frame = frame(survey.offsetNedM(), base);
        double widenedM = Hypothesis.Margin.of(survey.offsetNedM()).horizontalM() + levelM(survey.horizontalSigmaM());
        String message;
        if (!vouched) {
            message = text(
                    "Nobody vouches for the position of %s, which widens its vehicles' levels by %.1f m. %s"
                            + " If the stated position is right, add the base to corrections.surveyed."
                            + " If not, correct it at the station or with --base-position, or set %s",
                    source, widenedM, surveyed(survey, base), frame);
        } else if (watch.steppedM() > LEAST_TOLD_M) {
            message = text(
                    "%s has stepped %.1f m from the position that was vouched for, which widens its vehicles' levels. %s",
                    source, watch.steppedM(), surveyed(survey, base));
        } else {
            message = text(
                    "The survey puts %s %s, as another reference frame would. A vehicle that changes provider moves"
                            + " by as much. %s To join the frames, set %s",
                    source, apart(survey.offsetNedM(), "from its stated position"), surveyed(survey, base), frame);
        }
        return new Finding(
                AlertKind.BASE_SURVEY,
                survey.offsetNedM().norm(),
                levelM(survey.horizontalSigmaM()),
                surveyor.lacksCalibration(base, nowMs)
                        ? message + " (no ANTEX file has its antenna, so this is for the phase centre)"
                        : message);
    }

    /** In the source's own frame, and in the form that {@code --base-position} takes. */
    private String surveyed(Survey survey, BaseEpoch base) {
        Geodetic place = Geodetic.of(LocalFrame.at(base.antennaEcefM()).positionEcefM(survey.offsetNedM()));
        return text(
                "It is surveyed at %.8f,%.8f,%.2f to within %.2f m, and %.2f m in height.",
                toDegrees(place.latRad()),
                toDegrees(place.lonRad()),
                place.heightM(),
                levelM(survey.horizontalSigmaM()),
                levelM(survey.verticalSigmaM()));
    }

    private double levelM(double sigmaM) {
        return surveyor.levelPerSigma() * sigmaM;
    }

    private void clearMisplacement(long nowMs, String message, Consumer<Alert> alerts) {
        if (misplacement != null) {
            alerts.accept(cleared(AlertKind.BASE_POSITION, misplacement.raisedGpsNs(), nowMs, message));
            misplacement = null;
        }
    }

    private void clearNotice(long nowMs, String message, Consumer<Alert> alerts) {
        if (notice != null) {
            alerts.accept(cleared(AlertKind.BASE_SURVEY, notice.raisedGpsNs(), nowMs, message));
            notice = null;
        }
    }

    private Alert cleared(AlertKind kind, long raisedGpsNs, long nowMs, String message) {
        return new Finding(kind, Double.NaN, Double.NaN, message)
                .ofSource(source, Alert.State.CLEARED, GpsTime.ofUnixMs(nowMs))
                .raisedAt(raisedGpsNs);
    }

    private static String apart(Vector3 nedM, String fromWhat) {
        return text(
                "%.1f m %s (%s, %s and %s)",
                nedM.norm(),
                fromWhat,
                along(nedM.x(), "north", "south"),
                along(nedM.y(), "east", "west"),
                along(nedM.z(), "lower", "higher"));
    }

    private static String along(double offsetM, String positive, String negative) {
        return text("%.1f m %s", abs(offsetM), offsetM < 0 ? negative : positive);
    }

    private static String text(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
