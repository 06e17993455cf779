package io.fleetfix.archive.read;

import io.fleetfix.positioning.gnss.atmosphere.IggTropRow;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads IGGtrop_SH's coefficients: little-endian floats, longitude running fastest, then latitude, then the term. */
final class IggTropReader implements ItemReader {
    private static final int PER_TERM = IggTropRow.NODES * IggTropRow.ROWS;
    private static final int BYTES = Float.BYTES * PER_TERM * IggTropRow.PER_NODE;

    private final FloatBuffer values;
    private int row;

    IggTropReader(Path path, InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(BYTES + 1);
        if (bytes.length != BYTES) {
            throw new BadInputException(path, "IGGtrop coefficients are exactly " + BYTES + " bytes long");
        }
        values = floats(bytes);
    }

    /** The file has no header. It begins with the delay at sea level for every node, which is a little over 2 m. */
    static boolean recognises(byte[] head) {
        FloatBuffer first = floats(head);
        return first.limit() >= 1000 && IntStream.range(0, 1000).allMatch(i -> first.get(i) > 1 && first.get(i) < 4);
    }

    @Override
    public @Nullable Item next() {
        if (row == IggTropRow.ROWS) {
            return null;
        }
        float[] coefficients = new float[IggTropRow.NODES * IggTropRow.PER_NODE];
        for (int i = 0; i < coefficients.length; i++) {
            coefficients[i] =
                    values.get(i / IggTropRow.PER_NODE + IggTropRow.NODES * row + PER_TERM * (i % IggTropRow.PER_NODE));
        }
        return Item.of("iggtrop", List.of(new IggTropRow(row++, coefficients)));
    }

    private static FloatBuffer floats(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
    }
}
