package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Satellite;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Copies a base's RTCM 3 messages bit for bit, but under another station id and without some satellites. */
final class RtcmRewriter {
    /** The widths of an MSM's fields for each satellite and for each cell, from MSM1 to MSM7. */
    private static final int[][] SATELLITE_FIELDS = {{10}, {10}, {10}, {8, 10}, {8, 4, 10, 14}, {8, 10}, {8, 4, 10, 14}
    };

    private static final int[][] CELL_FIELDS = {
        {15},
        {22, 4, 1},
        {15, 22, 4, 1},
        {15, 22, 4, 1, 6},
        {15, 22, 4, 1, 6, 15},
        {20, 24, 10, 1, 10},
        {20, 24, 10, 1, 10, 15}
    };

    /** From behind the station id to the satellite mask. */
    static final int MSM_HEADER_BITS = 49;

    private RtcmRewriter() {}

    /** For a message that begins with its number and a station id. */
    static byte[] frame(byte[] frame, int stationId, Set<Satellite> withheld) {
        Bits in = new Bits(frame, 3, frame.length - 3);
        int type = in.count(12);
        BitString out = new BitString().put(type, 12).put(stationId, 12); // DF002, DF003
        in.skip(12);
        if (!withheld.isEmpty() && RtcmObservations.isMsm(type)) {
            msm(type, in, out, withheld);
        } else if (!withheld.isEmpty() && (type == 1004 || type == 1012)) {
            legacy(type == 1012, in, out, withheld);
        } else {
            out.copy(in, in.remaining());
        }
        return RtcmWriter.frame(out);
    }

    private static void msm(int type, Bits in, BitString out, Set<Satellite> withheld) {
        out.copy(in, MSM_HEADER_BITS);
        long barred = 0;
        for (Satellite satellite : withheld) {
            barred |= RtcmObservations.firstType(satellite.constellation()) == type / 10 * 10
                    ? Long.MIN_VALUE >>> (satellite.number() - 1)
                    : 0;
        }
        List<Boolean> satellitesKept = new ArrayList<>();
        for (long bit = Long.MIN_VALUE; bit != 0; bit >>>= 1) {
            boolean present = in.flag(); // DF394
            boolean kept = (barred & bit) == 0;
            out.put(present && kept ? 1 : 0, 1);
            if (present) {
                satellitesKept.add(kept);
            }
        }
        long signals = in.unsigned(32); // DF395
        out.put(signals, 32);
        List<Boolean> cellsKept = new ArrayList<>();
        for (boolean kept : satellitesKept) {
            long cells = in.unsigned(Long.bitCount(signals)); // DF396
            out.put(cells, kept ? Long.bitCount(signals) : 0);
            cellsKept.addAll(Collections.nCopies(Long.bitCount(cells), kept));
        }
        columns(in, out, SATELLITE_FIELDS[type % 10 - 1], satellitesKept);
        columns(in, out, CELL_FIELDS[type % 10 - 1], cellsKept);
    }

    /** An MSM holds one field of every row, and then the next field. */
    private static void columns(Bits in, BitString out, int[] widths, List<Boolean> rowsKept) {
        for (int width : widths) {
            rowsKept.forEach(kept -> out.put(in.unsigned(width), kept ? width : 0));
        }
    }

    /** Message 1004 for GPS, 1012 for GLONASS. */
    private static void legacy(boolean glonass, Bits in, BitString out, Set<Satellite> withheld) {
        out.copy(in, glonass ? 28 : 31); // DF034 or DF004, DF005
        int count = in.count(5); // DF006
        int smoothing = in.count(4);
        int restBits = glonass ? 124 : 119;
        BitString rows = new BitString();
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int id = in.count(6); // DF038, DF009
            if (Satellite.isValidNumber(id)
                    && withheld.contains(new Satellite(glonass ? Constellation.GLONASS : Constellation.GPS, id))) {
                in.skip(restBits);
            } else {
                rows.put(id, 6).copy(in, restBits);
                kept++;
            }
        }
        out.put(kept, 5).put(smoothing, 4).copy(new Bits(rows.bytes()), kept * (6 + restBits));
    }
}
