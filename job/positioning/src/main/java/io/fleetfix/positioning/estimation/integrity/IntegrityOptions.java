package io.fleetfix.positioning.estimation.integrity;

/**
 * What is asked of integrity.
 *
 * @param risk the probability per epoch with which an error may exceed its protection level
 */
public record IntegrityOptions(double risk, double horizontalLimitM, double verticalLimitM) {}
