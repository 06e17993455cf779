package io.fleetfix.positioning.estimation.rtk;

import io.fleetfix.positioning.estimation.carrier.Ambiguity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The likeliest reason why an epoch has no fix, although rover and base both give phases. */
public enum Obstacle {
    OLD_BASE("the base's data arrives late, or has gaps"),
    FEW_SATELLITES("too few satellites have a clean phase at both the vehicle and the base"),
    IONOSPHERE("the ionosphere differs too much between the vehicle and the base; a nearer base would help"),
    NOISE("the phases are noisy; check the antenna and its ground plane"),
    NO_MATCH("no integers fit the phases clearly; reflections or a wrong base position are likely");

    private static final double OLD_S = 15;
    private static final int FEW_PHASES = 8;
    private static final double IONOSPHERE_M = 0.04;
    private static final double NOISY_FACTOR = 4;

    private final String cause;

    Obstacle(String cause) {
        this.cause = cause;
    }

    public String cause() {
        return cause;
    }

    /** Null if no fix is to be expected, because the vehicle or the base gives no phases at all. */
    static @Nullable Obstacle of(Baseline baseline, List<Ambiguity> ambiguities, RtkState state) {
        if (baseline.phases().isEmpty()) {
            return null;
        }
        if (ambiguities.size() < FEW_PHASES) {
            return FEW_SATELLITES;
        }
        if (state.ionosphere().level() * baseline.lengthM() > IONOSPHERE_M) {
            return IONOSPHERE;
        }
        return baseline.ageS() > OLD_S ? OLD_BASE : state.noise().factor() > NOISY_FACTOR ? NOISE : NO_MATCH;
    }
}
