package io.fleetfix.positioning.estimation.integrity;

import static io.fleetfix.positioning.gnss.Physics.square;
import static java.lang.Math.abs;
import static java.lang.StrictMath.exp;

import io.fleetfix.positioning.estimation.code.Estimate;
import io.fleetfix.positioning.estimation.sky.EpochResiduals;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.gnss.correction.BaseOffset;
import io.fleetfix.positioning.gnss.correction.CorrectionView;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Mode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The error that a vehicle's position has from its base's. No residual shows it, and it outlasts the base: whole in a
 * tunnel, and fading while another provider's measurements take over.
 *
 * @param base the source that it came from
 * @param gpsNs the last epoch with a position
 * @param leftDatum whether the position now rests on a provider that is no base
 */
public record BaseDoubt(String base, long gpsNs, BaseOffset offset, boolean leftDatum) {
    public static final BaseDoubt NONE = new BaseDoubt("", 0, BaseOffset.NONE, false);

    /** The filters forget a position that their measurements no longer support within about this time. */
    private static final double FADES_S = 60;

    private static final double NEGLIGIBLE_M = 0.005;

    public BaseDoubt after(Estimate estimate, long nowGpsNs) {
        double elapsedS = abs(GpsTime.seconds(nowGpsNs - gpsNs));
        if (estimate.mode() == Mode.PREDICTED) {
            return new BaseDoubt(base, nowGpsNs, offset, leftDatum);
        }
        BaseOffset left = elapsedS > Monitor.SWITCHED_OFF_S ? BaseOffset.NONE : offset.times(exp(-elapsedS / FADES_S));
        left = left.sizeM() < NEGLIGIBLE_M ? left.times(0) : left;
        CorrectionView.Base station = estimate.ranges().station();
        if (station == null) {
            return new BaseDoubt(base, nowGpsNs, left, true);
        }
        String name = station.source().name();
        BaseOffset own = station.lines().offset();
        return name.equals(base) || own.sizeM() >= left.sizeM()
                ? new BaseDoubt(name, nowGpsNs, own, false)
                : new BaseDoubt(base, nowGpsNs, left, false);
    }

    public SharedError error() {
        Vector3 nedM = leftDatum ? offset.nedM().plus(offset.datumNedM()) : offset.nedM();
        double horizontalM2 = square(offset.horizontalSigmaM());
        return nedM.norm() + offset.sizeM() == 0
                ? SharedError.NONE
                : new SharedError(
                        Hypothesis.Fault.PROVIDER,
                        nedM,
                        new Hypothesis.Margin(offset.marginM(), offset.marginM()),
                        Matrix3.ofDiagonal(horizontalM2, horizontalM2, square(offset.verticalSigmaM())));
    }

    /** A vehicle shares its base's alert. */
    public static Condition condition(@Nullable Estimate estimate) {
        EpochResiduals ranges = estimate == null ? null : estimate.ranges();
        double offsetM = ranges == null ? 0 : ranges.baseMisplacedNedM().norm();
        return new Condition(
                AlertKind.BASE_POSITION,
                ranges == null || offsetM == 0
                        ? null
                        : () -> new Finding(
                                AlertKind.BASE_POSITION,
                                offsetM,
                                Double.NaN,
                                String.format(
                                        Locale.ROOT,
                                        "The base %s is about %.1f m from its stated position, and this vehicle's positions are off by as much",
                                        ranges.source(),
                                        offsetM)),
                0,
                30,
                "The position no longer rests on a misplaced base");
    }
}
