package io.fleetfix.positioning.estimation.carrier;

import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.gnss.Observation;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.PhaseReport;
import java.util.Map;

/**
 * A position from carrier phase.
 *
 * @param phases empty unless they were asked for
 */
public record CarrierSolution(
        Carrier status,
        Vector3 positionEcefM,
        Matrix3 covarianceNedM2,
        ProtectionLevels levels,
        Map<Observation, PhaseReport> phases) {}
