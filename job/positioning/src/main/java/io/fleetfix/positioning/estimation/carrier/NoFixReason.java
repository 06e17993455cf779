package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.gnss.Constellation;
import org.jspecify.annotations.Nullable;

/** The likeliest reason why an epoch has no fix, although a local provider corrects its phases. */
public enum NoFixReason {
    OLD_CORRECTIONS("the corrections arrive late, or have gaps"),
    FEW_SATELLITES("too few satellites have both a clean phase and a correction for it"),
    IONOSPHERE("the corrections miss too much of the ionosphere; a nearer base would help"),
    NOISE("the phases are noisy; check the antenna and its ground plane"),
    NO_MATCH("no integers fit the phases clearly; reflections or a wrong base position are likely");

    private static final double OLD_S = 15;
    private static final int FEW_PHASES = 8;
    private static final double IONOSPHERE_M = 0.06;
    private static final double NOISY_FACTOR = 4;

    private final String cause;

    NoFixReason(String cause) {
        this.cause = cause;
    }

    public String cause() {
        return cause;
    }

    /** Null if there is a fix, or none is to be expected. */
    public static @Nullable NoFixReason of(CarrierState state) {
        CarrierState.Update update = state.update();
        if (!update.terms().local() || state.estimate().isFixed()) {
            return null;
        }
        long phases = update.satellites().stream()
                .filter(one -> update.glonass().known() || one.satellite().constellation() != Constellation.GLONASS)
                .flatMap(one -> one.arcs().stream())
                .filter(arc -> !arc.halfCycle())
                .count();
        if (phases < FEW_PHASES) {
            return FEW_SATELLITES;
        }
        if (update.satellites().stream().allMatch(one -> one.ionosphereSigmaM() > IONOSPHERE_M)) {
            return IONOSPHERE;
        }
        return update.terms().ageS() > OLD_S
                ? OLD_CORRECTIONS
                : update.noise().phaseFactor() > NOISY_FACTOR ? NOISE : NO_MATCH;
    }
}
