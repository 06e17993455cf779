package io.fleetfix.simulation;

import static java.lang.Math.toDegrees;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.atmosphere.Troposphere;
import io.fleetfix.positioning.gnss.correction.CodeBiases;
import io.fleetfix.positioning.gnss.geo.Geodetic;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.regional.AtmosphereGrid;
import io.fleetfix.positioning.gnss.regional.GridArea;
import io.fleetfix.positioning.gnss.regional.GridField;
import io.fleetfix.positioning.gnss.regional.RegionalDelays;
import java.util.ArrayList;
import java.util.List;

/**
 * The atmosphere of a regional service such as SPARTN. Its two areas meet at the town's meridian. As in real services,
 * the slant delays of each area and constellation share an offset of their own.
 */
record SimulatedNetwork(Geodetic town) {
    private static final int ROWS = 4;
    private static final double SPACING_DEG = 0.3;
    private static final double STATED_SIGMA_M = 0.02;
    private static final float[] NONE = {};

    List<Correction> corrections(long gpsNs, Heavens heavens) {
        List<GridArea> areas = List.of(area(0), area(1));
        List<Correction> items = new ArrayList<>(List.of(new AtmosphereGrid(0, gpsNs, areas)));
        for (GridArea area : areas) {
            items.add(new RegionalDelays(
                    area.id(),
                    0,
                    gpsNs,
                    troposphere(gpsNs),
                    heavens.passes().stream()
                            .map(pass -> slant(area, pass, heavens, gpsNs))
                            .toList()));
        }
        for (Pass pass : heavens.passes()) {
            items.add(CodeBiases.streamed(
                    pass.source().satellite(),
                    gpsNs,
                    pass.source().shell().signals().stream()
                            .map(signal -> new CodeBiases.Bias(signal, 0))
                            .toList()));
        }
        return items;
    }

    private GridArea area(int id) {
        double sideDeg = (ROWS - 1) * SPACING_DEG;
        return GridArea.rectangle(
                id,
                toDegrees(town.latRad()) + sideDeg / 2,
                toDegrees(town.lonRad()) + (id - 1) * sideDeg,
                ROWS,
                ROWS,
                SPACING_DEG,
                SPACING_DEG);
    }

    /** A service states the delays at zero height. */
    private RegionalDelays.ZenithField troposphere(long gpsNs) {
        Troposphere.Zenith below = Troposphere.zenith(new Geodetic(town.latRad(), town.lonRad(), 0), gpsNs);
        double wetter = 1
                + Antenna.EXTRA_ZENITH_DELAY_M / Troposphere.zenith(town, gpsNs).wetM();
        return new RegionalDelays.ZenithField(
                new GridField(new float[] {(float) below.hydrostaticM()}, NONE),
                new GridField(new float[] {(float) (wetter * below.wetM())}, NONE),
                STATED_SIGMA_M);
    }

    private RegionalDelays.SlantField slant(GridArea area, Pass pass, Heavens heavens, long gpsNs) {
        float offsetM = 0.37f
                * (area.id() + 1)
                * (pass.source().satellite().constellation().id() + 1);
        float[] pointsM = GridField.values(area.points(), i -> {
            LocalFrame point = LocalFrame.at(Geodetic.ofDegrees(area.latDeg()[i], area.lonDeg()[i], town.heightM())
                    .ecefM());
            return Antenna.ionosphereM(
                    heavens,
                    point,
                    pass.now().positionEcefM().minus(point.originEcefM()).unit(),
                    gpsNs);
        });
        return new RegionalDelays.SlantField(
                pass.source().satellite(), new GridField(new float[] {offsetM}, pointsM), STATED_SIGMA_M);
    }
}
