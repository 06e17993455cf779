package io.fleetfix.positioning.estimation.integrity;

import java.util.List;
import java.util.function.BinaryOperator;

/** Bounds on a position's error. Without a direction of travel, the last two are the horizontal one. */
public record ProtectionLevels(Level horizontal, Level vertical, Level alongTrack, Level crossTrack) {
    /** One bound, with the hypothesis that takes most of its risk. */
    public record Level(double sizeM, Hypothesis.Fault setBy) {
        Level plus(Level other) {
            return new Level(sizeM + other.sizeM, other.sizeM > sizeM ? other.setBy : setBy);
        }

        Level towards(Level other, double share) {
            return new Level((1 - share) * sizeM, setBy).plus(new Level(share * other.sizeM, other.setBy));
        }
    }

    public double horizontalM() {
        return horizontal.sizeM();
    }

    public double verticalM() {
        return vertical.sizeM();
    }

    /** In the order of the components. */
    public List<Level> all() {
        return List.of(horizontal, vertical, alongTrack, crossTrack);
    }

    /** The levels of the sum of two errors. */
    public ProtectionLevels plus(ProtectionLevels other) {
        return each(other, Level::plus);
    }

    /** The levels of a position that lies this far off. */
    ProtectionLevels plus(Hypothesis.Margin marginM) {
        Level level = new Level(marginM.horizontalM(), horizontal.setBy());
        return plus(new ProtectionLevels(level, new Level(marginM.verticalM(), vertical.setBy()), level, level));
    }

    public ProtectionLevels min(ProtectionLevels other) {
        return each(other, (own, theirs) -> theirs.sizeM() < own.sizeM() ? theirs : own);
    }

    public ProtectionLevels max(ProtectionLevels other) {
        return each(other, (own, theirs) -> theirs.sizeM() > own.sizeM() ? theirs : own);
    }

    /** Less those levels, but no less than zero. */
    public ProtectionLevels minus(ProtectionLevels other) {
        return each(other, (own, theirs) -> new Level(Math.max(0, own.sizeM() - theirs.sizeM()), own.setBy()));
    }

    /** For an epoch in which the vehicle may point elsewhere. */
    public ProtectionLevels inAnyDirection() {
        return new ProtectionLevels(horizontal, vertical, horizontal, horizontal);
    }

    ProtectionLevels each(ProtectionLevels other, BinaryOperator<Level> join) {
        return new ProtectionLevels(
                join.apply(horizontal, other.horizontal),
                join.apply(vertical, other.vertical),
                join.apply(alongTrack, other.alongTrack),
                join.apply(crossTrack, other.crossTrack));
    }
}
