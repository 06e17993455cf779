package io.fleetfix.positioning.gnss.atmosphere;

import static io.fleetfix.positioning.gnss.Trig.cos;
import static io.fleetfix.positioning.gnss.Trig.sin;
import static java.lang.Math.abs;
import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates spherical harmonics through a fixed mesh, so that all vehicles of a region share the costly sums. The mesh
 * lies on a cube around the Earth and turns with the Sun, as the model does. A cell depends on the model and the mesh
 * alone: what is cached never changes a result. Not thread-safe.
 */
public final class VtecCache {
    /** Cells of under half a degree follow a model of degree 16 to a few millimetres. */
    private static final int CELLS_PER_UNIT = 128;

    private static final int SLOT_BITS = 13;

    private final @Nullable Cell[] cells = new Cell[1 << SLOT_BITS];
    private long turnGpsNs = Long.MIN_VALUE;
    private double cosTurn;
    private double sinTurn;

    private record Cell(VtecHarmonics.Layer layer, int key, double near, double nearNext, double far, double farNext) {}

    /** The slant delay on L1. */
    public double delayM(VtecHarmonics model, LocalFrame frame, Vector3 sightEcef, long atGpsNs) {
        if (atGpsNs != turnGpsNs) {
            turnGpsNs = atGpsNs;
            cosTurn = cos(VtecHarmonics.turnRad(atGpsNs));
            sinTurn = sin(VtecHarmonics.turnRad(atGpsNs));
        }
        double slantTecu = 0;
        for (int i = 0; i < model.layers().size(); i++) {
            VtecHarmonics.Layer layer = model.layers().get(i);
            PiercePoint point = layer.piercePoint(frame, sightEcef);
            Vector3 d = point.direction();
            slantTecu += point.slant()
                    * verticalTecu(
                            layer, i, cosTurn * d.x() - sinTurn * d.y(), sinTurn * d.x() + cosTurn * d.y(), d.z());
        }
        return slantTecu * PiercePoint.L1_M_PER_TECU;
    }

    /** The face is that of the longest component. The other two, in cyclic order, are the place on it. */
    @SuppressWarnings("ReferenceEquality") // An equal layer in another object only fills the cell again.
    private double verticalTecu(VtecHarmonics.Layer layer, int number, double x, double y, double z) {
        int axis = abs(x) >= max(abs(y), abs(z)) ? 0 : abs(y) >= abs(z) ? 1 : 2;
        double out = axis == 0 ? x : axis == 1 ? y : z;
        double u = (axis == 0 ? y : axis == 1 ? z : x) * CELLS_PER_UNIT / abs(out);
        double v = (axis == 0 ? z : axis == 1 ? x : y) * CELLS_PER_UNIT / abs(out);
        int column = (int) Math.floor(u);
        int row = (int) Math.floor(v);
        int side = out < 0 ? -CELLS_PER_UNIT : CELLS_PER_UNIT;
        int key = ((8 * number + 2 * axis + (out < 0 ? 1 : 0)) << 20) + (row << 10) + column;
        int slot = (key * 0x9E3779B9) >>> (Integer.SIZE - SLOT_BITS);
        Cell cell = cells[slot];
        if (cell == null || cell.key() != key || cell.layer() != layer) {
            cell = new Cell(
                    layer,
                    key,
                    node(layer, axis, side, column, row),
                    node(layer, axis, side, column + 1, row),
                    node(layer, axis, side, column, row + 1),
                    node(layer, axis, side, column + 1, row + 1));
            cells[slot] = cell;
        }
        double near = cell.near() + (u - column) * (cell.nearNext() - cell.near());
        double far = cell.far() + (u - column) * (cell.farNext() - cell.far());
        return max(0, near + (v - row) * (far - near));
    }

    private static double node(VtecHarmonics.Layer layer, int axis, int side, int column, int row) {
        Vector3 corner = axis == 0
                ? new Vector3(side, column, row)
                : axis == 1 ? new Vector3(row, side, column) : new Vector3(column, row, side);
        return layer.sumTecu(corner.unit());
    }
}
