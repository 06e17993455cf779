package io.fleetfix.pipeline.wire;

import io.fleetfix.positioning.gnss.atmosphere.IggTropRow;
import io.fleetfix.positioning.gnss.atmosphere.Klobuchar;
import io.fleetfix.positioning.gnss.atmosphere.TecGrid;
import io.fleetfix.positioning.gnss.atmosphere.VtecHarmonics;
import io.fleetfix.positioning.gnss.correction.AntennaOffset;
import io.fleetfix.positioning.gnss.correction.BaseCorrections;
import io.fleetfix.positioning.gnss.correction.BaseEpoch;
import io.fleetfix.positioning.gnss.correction.BaseLines;
import io.fleetfix.positioning.gnss.correction.BasePhases;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.PreciseClock;
import io.fleetfix.positioning.gnss.correction.PreciseOrbit;
import io.fleetfix.positioning.gnss.correction.ProductConventions;
import io.fleetfix.positioning.gnss.correction.ReceiverAntenna;
import io.fleetfix.positioning.gnss.correction.SatelliteAntenna;
import io.fleetfix.positioning.gnss.correction.SsrAccuracy;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrHighRateClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import io.fleetfix.positioning.gnss.orbit.GlonassEphemeris;
import io.fleetfix.positioning.gnss.orbit.KeplerEphemeris;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.NetworkCorrections;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import java.util.List;

/** The records that a union of corrections may name. A branch and its record have the same simple name. */
final class CorrectionKinds {
    static final List<Class<?>> ALL = List.of(
            KeplerEphemeris.class,
            GlonassEphemeris.class,
            Klobuchar.class,
            SsrOrbit.class,
            SsrClock.class,
            CodeBiases.class,
            VtecHarmonics.class,
            TecGrid.class,
            BaseEpoch.class,
            BaseCorrections.class,
            SsrHighRateClock.class,
            SsrAccuracy.class,
            PreciseOrbit.class,
            PreciseClock.class,
            AntennaOffset.class,
            IggTropRow.class,
            BasePhases.class,
            BaseLines.class,
            PhaseBiases.class,
            SatelliteAntenna.class,
            ReceiverAntenna.class,
            ProductConventions.class,
            SsrWithdrawal.class,
            AtmosphereGrid.class,
            RegionalDelays.class,
            NetworkCorrections.class);

    private CorrectionKinds() {}
}
