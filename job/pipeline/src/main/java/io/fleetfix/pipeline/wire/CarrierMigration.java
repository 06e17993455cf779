package io.fleetfix.pipeline.wire;

import io.fleetfix.positioning.estimation.carrier.CarrierState;
import io.fleetfix.positioning.estimation.carrier.KnownPosition;
import io.fleetfix.positioning.gnss.geo.LocalFrame;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import java.io.IOException;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** Release 0.2.0 stored an RTK and a PPP filter for each vehicle. The position of the one in use starts today's filter. */
final class CarrierMigration {
    /** RTK's floats begin with the offset from the code position. This is the key of its copy at the last fix. */
    private static final int AT_LAST_FIX = 5;

    private CarrierMigration() {}

    /** Fills in each vehicle of a datum that Avro has resolved, from the same datum as it was written. */
    static void apply(@Nullable Object written, @Nullable Object resolved) throws IOException {
        if (written instanceof List<?> olds && resolved instanceof List<?> news) {
            for (int i = 0; i < olds.size(); i++) {
                apply(olds.get(i), news.get(i));
            }
        } else if (written instanceof GenericRecord old && resolved instanceof GenericRecord now) {
            if (old.hasField("rtk")) {
                CarrierState state = carrier(old);
                now.put(
                        "carrier",
                        state == null ? null : Codec.of(CarrierState.class).toDatum(state));
                return;
            }
            for (Schema.Field field : old.getSchema().getFields()) {
                apply(old.get(field.pos()), now.hasField(field.name()) ? now.get(field.name()) : null);
            }
        }
    }

    private static @Nullable CarrierState carrier(GenericRecord vehicle) {
        if (!(vehicle.get("filter") instanceof GenericRecord code)) {
            return null;
        }
        if (vehicle.get("rtk") instanceof GenericRecord rtk && rtk.get("gps_ns").equals(code.get("gps_ns"))) {
            long datum = 31 * (Long) rtk.get("station")
                    + code.get("source").toString().hashCode();
            return ofRtk(rtk, vector(code, "position_ecef_m")).againstBase(datum);
        }
        return vehicle.get("ppp") instanceof GenericRecord ppp && !(Boolean) ppp.get("standby")
                ? ofPpp(ppp).global()
                : null;
    }

    private static KnownPosition ofRtk(GenericRecord rtk, Vector3 codeEcefM) {
        GenericRecord floats = part(rtk, "floats");
        int copy = ((List<?>) floats.get("keys")).indexOf(AT_LAST_FIX);
        Vector3 offsetNedM = means(floats, 0);
        GenericRecord fix = (GenericRecord) rtk.get("last_fix");
        double varianceM2 = 0;
        for (int axis = 0; axis < 3; axis++) {
            for (int column = 0; column <= copy + axis; column++) {
                double sigmaM = factor(floats, axis, column) - (fix == null ? 0 : factor(floats, copy + axis, column));
                varianceM2 += sigmaM * sigmaM;
            }
        }
        if (fix != null) {
            offsetNedM = offsetNedM.minus(means(floats, copy)).plus(vector(fix, "offset_ned_m"));
            varianceM2 += vector(fix, "sigma_ned_m").dot(vector(fix, "sigma_ned_m"));
        }
        return new KnownPosition(
                (Long) rtk.get("gps_ns"),
                codeEcefM,
                LocalFrame.at(codeEcefM).positionEcefM(offsetNedM),
                Matrix3.ZERO.plus(Matrix3.IDENTITY, varianceM2),
                fix == null ? 1 : (Double) fix.get("wrong_probability"));
    }

    private static KnownPosition ofPpp(GenericRecord ppp) {
        GenericRecord solution = part(ppp, "solution");
        GenericRecord travel = part(ppp, "travel");
        GenericRecord rows = part(solution, "covariance_ned_m2");
        return new KnownPosition(
                (Long) travel.get("gps_ns"),
                vector(travel, "code_ecef_m"),
                vector(solution, "ecef_m").plus(vector(travel, "moved_ecef_m")),
                new Matrix3(vector(rows, "x"), vector(rows, "y"), vector(rows, "z"))
                        .plus(Matrix3.IDENTITY, (Double) travel.get("variance_m2")),
                (Double) ppp.get("wrong_probability"));
    }

    /** An entry of the covariance's Cholesky factor, which was stored as its diagonal and whole units below that. */
    private static double factor(GenericRecord floats, int row, int column) {
        return column >= row
                ? column == row ? number(floats, "diagonal", row) : 0
                : number(floats, "below", row * (row - 1) / 2 + column) * (Double) floats.get("unit");
    }

    private static Vector3 means(GenericRecord floats, int from) {
        return new Vector3(
                number(floats, "mean", from), number(floats, "mean", from + 1), number(floats, "mean", from + 2));
    }

    private static double number(GenericRecord record, String array, int index) {
        return ((Number) ((List<?>) record.get(array)).get(index)).doubleValue();
    }

    private static Vector3 vector(GenericRecord record, String field) {
        GenericRecord vector = part(record, field);
        return new Vector3((Double) vector.get("x"), (Double) vector.get("y"), (Double) vector.get("z"));
    }

    private static GenericRecord part(GenericRecord record, String field) {
        return (GenericRecord) record.get(field);
    }
}
