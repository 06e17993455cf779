package io.fleetfix.analysis.smoothing;

import io.fleetfix.pipeline.wire.Codec;
import io.fleetfix.positioning.estimation.integrity.ProtectionLevels;
import io.fleetfix.positioning.estimation.smooth.BoundedPosition;
import io.fleetfix.positioning.estimation.smooth.Displacement;
import io.fleetfix.positioning.estimation.smooth.Halfway;
import io.fleetfix.positioning.estimation.smooth.Leg;
import io.fleetfix.positioning.estimation.smooth.RtsLink;
import io.fleetfix.positioning.gnss.geo.Matrix3;
import io.fleetfix.positioning.gnss.geo.Vector3;
import io.fleetfix.positioning.result.Solution;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The bytes in which an epoch waits between the smoother's passes. They never outlive a run, so they have no version. */
final class Packing {
    private static final Codec<Solution> SOLUTION = Codec.of(Solution.class);
    private static final int SMALL_BYTES = 1024;

    private Packing() {}

    /** A live solution. The leg is null if there is no position. */
    record Recorded(Solution solution, @Nullable Leg leg) {}

    static ByteBuffer pack(Recorded recorded) {
        Leg leg = recorded.leg();
        ByteBuffer out = start(
                recorded.solution(),
                leg == null
                        ? 0
                        : bytes(leg.code())
                                + (leg.carrier() == null
                                        ? 0
                                        : bytes(leg.carrier().stage())));
        mark(out, leg);
        if (leg != null) {
            put(out, leg.wayEcefM()).putDouble(leg.elapsedS());
            put(out, leg.code());
            mark(out, leg.carrier());
            if (leg.carrier() != null) {
                put(out, leg.carrier().stage());
                put(
                                put(
                                        put(out, leg.carrier().code()),
                                        leg.carrier().floating()),
                                leg.carrier().shiftEcefM())
                        .putDouble(leg.carrier().share());
            }
        }
        return out.flip();
    }

    static Recorded recorded(ByteBuffer in) {
        return new Recorded(
                solution(in),
                in.get() == 0
                        ? null
                        : new Leg(
                                vector(in),
                                in.getDouble(),
                                stage(in),
                                in.get() == 0
                                        ? null
                                        : new Leg.Mix(
                                                stage(in), bounded(in), bounded(in), vector(in), in.getDouble())));
    }

    static ByteBuffer pack(Halfway halfway) {
        ByteBuffer out = start(halfway.solution(), 0);
        Displacement way = halfway.way();
        mark(out, way);
        if (way != null) {
            put(put(out, way.ecefM()), way.sigmaNedM()).putDouble(way.elapsedS());
        }
        BoundedPosition later = halfway.fromLater();
        mark(out, later);
        if (later != null) {
            put(out, later);
        }
        return out.flip();
    }

    static Halfway halfway(ByteBuffer in) {
        return new Halfway(
                solution(in),
                in.get() == 0 ? null : new Displacement(vector(in), vector(in), in.getDouble()),
                in.get() == 0 ? null : bounded(in));
    }

    private static ByteBuffer start(Solution solution, int moreBytes) {
        byte[] bytes = SOLUTION.toBare(solution);
        return ByteBuffer.allocate(bytes.length + SMALL_BYTES + moreBytes)
                .putInt(bytes.length)
                .put(bytes);
    }

    private static Solution solution(ByteBuffer in) {
        byte[] bytes = new byte[in.getInt()];
        in.get(bytes);
        return SOLUTION.fromBare(bytes);
    }

    /** Says whether an optional part follows. */
    private static void mark(ByteBuffer out, @Nullable Object part) {
        out.put((byte) (part == null ? 0 : 1));
    }

    private static int bytes(Leg.Stage stage) {
        return stage.link() == null
                ? 0
                : (Integer.BYTES + Double.BYTES) * stage.link().linked().length
                        + Float.BYTES
                                * (stage.link().gain().length + stage.link().conditional().length);
    }

    private static void put(ByteBuffer out, Leg.Stage stage) {
        put(out, stage.covarianceNedM2());
        RtsLink link = stage.link();
        mark(out, link);
        if (link == null) {
            return;
        }
        out.putInt(link.size()).putInt(link.linked().length);
        for (int i = 0; i < link.linked().length; i++) {
            out.putInt(link.linked()[i]).putDouble(link.update()[i]);
        }
        int floats =
                out.asFloatBuffer().put(link.gain()).put(link.conditional()).position();
        out.position(out.position() + Float.BYTES * floats);
    }

    private static Leg.Stage stage(ByteBuffer in) {
        Matrix3 covarianceNedM2 = matrix(in);
        if (in.get() == 0) {
            return new Leg.Stage(null, covarianceNedM2);
        }
        int size = in.getInt();
        int count = in.getInt();
        RtsLink link = new RtsLink(
                size, new int[count], new double[count], new float[size * count], new float[size * (size + 1) / 2]);
        for (int i = 0; i < count; i++) {
            link.linked()[i] = in.getInt();
            link.update()[i] = in.getDouble();
        }
        int floats = in.asFloatBuffer().get(link.gain()).get(link.conditional()).position();
        in.position(in.position() + Float.BYTES * floats);
        return new Leg.Stage(link, covarianceNedM2);
    }

    private static ByteBuffer put(ByteBuffer out, BoundedPosition position) {
        return put(put(out, position.ecefM()), position.covarianceNedM2())
                .putDouble(position.levels().horizontalM())
                .putDouble(position.levels().verticalM());
    }

    private static BoundedPosition bounded(ByteBuffer in) {
        return new BoundedPosition(vector(in), matrix(in), new ProtectionLevels(in.getDouble(), in.getDouble()));
    }

    private static ByteBuffer put(ByteBuffer out, Vector3 vector) {
        return out.putDouble(vector.x()).putDouble(vector.y()).putDouble(vector.z());
    }

    private static Vector3 vector(ByteBuffer in) {
        return new Vector3(in.getDouble(), in.getDouble(), in.getDouble());
    }

    private static ByteBuffer put(ByteBuffer out, Matrix3 matrix) {
        return put(put(put(out, matrix.x()), matrix.y()), matrix.z());
    }

    private static Matrix3 matrix(ByteBuffer in) {
        return new Matrix3(vector(in), vector(in), vector(in));
    }
}
