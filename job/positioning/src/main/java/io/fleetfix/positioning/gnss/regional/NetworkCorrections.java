package io.fleetfix.positioning.gnss.regional;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.correction.PhaseBiases;
import io.fleetfix.positioning.gnss.correction.SsrClock;
import io.fleetfix.positioning.gnss.correction.SsrOrbit;
import java.util.List;
import java.util.stream.Stream;

/**
 * One message's corrections that hold within one network alone. There, each list that is not empty takes the place of
 * the source's own corrections of that kind, for all satellites.
 */
public record NetworkCorrections(
        int area,
        long gpsNs,
        List<SsrOrbit> orbits,
        List<SsrClock> clocks,
        List<CodeBiases> codeBiases,
        List<PhaseBiases> phaseBiases)
        implements AreaCorrection {
    public NetworkCorrections {
        GridArea.requireId(area);
        Require.time(gpsNs);
        Require.that(
                Stream.of(orbits, clocks, codeBiases, phaseBiases).allMatch(list -> list.size() <= Satellite.COUNT),
                "a network has too many satellites");
        orbits = List.copyOf(orbits);
        clocks = List.copyOf(clocks);
        codeBiases = List.copyOf(codeBiases);
        phaseBiases = List.copyOf(phaseBiases);
    }

    /** The biases must outlast the delays that follow them. */
    @Override
    public int validS() {
        return 150;
    }

    @Override
    public int size() {
        return 4
                + Stream.of(orbits, clocks, codeBiases, phaseBiases)
                        .flatMap(List::stream)
                        .mapToInt(Correction::size)
                        .sum();
    }

    List<? extends Correction> of(Class<?> kind) {
        if (kind == SsrOrbit.class) {
            return orbits;
        }
        if (kind == SsrClock.class) {
            return clocks;
        }
        if (kind == CodeBiases.class) {
            return codeBiases;
        }
        return kind == PhaseBiases.class ? phaseBiases : List.of();
    }
}
