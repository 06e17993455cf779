package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.code.weighting.Specification;
import java.util.List;

/**
 * What is asked of integrity.
 *
 * @param risk the probability per epoch with which an error may exceed its protection level
 * @param limitsM the alert limits, in the order of {@link ProtectionLevels#all}
 */
public record IntegrityOptions(double risk, List<Double> limitsM, Specification specification) {
    static final List<String> AXES = List.of("horizontal", "vertical", "along-track", "cross-track");

    /** The index of the level that is nearest to its limit, or furthest beyond it. */
    int tightest(ProtectionLevels levels) {
        List<ProtectionLevels.Level> all = levels.all();
        int tightest = 0;
        for (int i = 1; i < all.size(); i++) {
            if (all.get(i).sizeM() / limitsM.get(i) > all.get(tightest).sizeM() / limitsM.get(tightest)) {
                tightest = i;
            }
        }
        return tightest;
    }
}
