package io.fleetfix.pipeline.wire;

import static java.lang.Math.max;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.Encoder;

/** Binds arrays of doubles, floats, longs and ints without boxing their elements. */
final class PrimitiveArrays {
    private PrimitiveArrays() {}

    static Binding of(Class<?> arrayType) {
        return new Binding(
                (value, out) -> write(requireNonNull(value), out), in -> read(arrayType.getComponentType(), in));
    }

    private static void write(Object array, Encoder out) throws IOException {
        int length = Array.getLength(array);
        out.writeArrayStart();
        out.setItemCount(length);
        if (array instanceof double[] doubles) {
            // In Avro's binary form they lie side by side, so a covariance of thousands is one copy.
            ByteBuffer bytes = ByteBuffer.allocate(length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            bytes.asDoubleBuffer().put(doubles);
            out.writeFixed(bytes.array());
            out.writeArrayEnd();
            return;
        }
        for (int i = 0; i < length; i++) {
            out.startItem();
            if (array instanceof float[] floats) {
                out.writeFloat(floats[i]);
            } else if (array instanceof long[] longs) {
                out.writeLong(longs[i]);
            } else {
                out.writeInt(((int[]) array)[i]);
            }
        }
        out.writeArrayEnd();
    }

    private static Object read(Class<?> elementType, Decoder in) throws IOException {
        Object array = Array.newInstance(elementType, 0);
        int length = 0;
        for (long count = in.readArrayStart(); count > 0; count = in.arrayNext()) {
            int end = Binding.checked(length + count);
            if (end > Array.getLength(array)) {
                array = resized(array, length, max(end, 2 * length));
            }
            for (; length < end; length++) {
                if (array instanceof double[] doubles) {
                    doubles[length] = in.readDouble();
                } else if (array instanceof float[] floats) {
                    floats[length] = in.readFloat();
                } else if (array instanceof long[] longs) {
                    longs[length] = in.readLong();
                } else {
                    ((int[]) array)[length] = in.readInt();
                }
            }
        }
        return length == Array.getLength(array) ? array : resized(array, length, length);
    }

    private static Object resized(Object array, int used, int length) {
        Object other = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, other, 0, used);
        return other;
    }
}
