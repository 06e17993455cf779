package io.fleetfix.positioning.estimation.integrity;

import io.fleetfix.positioning.estimation.code.weighting.Specification;

/**
 * What is asked of integrity.
 *
 * @param risk the probability per epoch with which an error may exceed its protection level
 */
public record IntegrityOptions(
        double risk, double horizontalLimitM, double verticalLimitM, Specification specification) {}
