package io.fleetfix.positioning.testing;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.Checksums;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Cuts an RTCM 3 recording into its seconds, so that a test can send it at the pace it was recorded at. */
public final class RtcmSeconds {
    private RtcmSeconds() {}

    /** By second of week, as the GPS observations or GPS orbit corrections give it. */
    public static NavigableMap<Integer, byte[]> of(String recording) {
        byte[] bytes = Shared.bytes(recording);
        NavigableMap<Integer, byte[]> seconds = new TreeMap<>();
        int second = 0;
        int from = 0;
        for (int at = 0; at + 12 < bytes.length; ) {
            int end = at + 6 + ((bytes[at + 1] & 3) << 8 | bytes[at + 2] & 0xFF);
            if (bytes[at] != (byte) 0xD3 || end > bytes.length || Checksums.crc24q(bytes, at, end) != 0) {
                at++;
                continue;
            }
            Bits b = new Bits(bytes, at + 3, end);
            int type = b.count(12);
            int now = type == 1075 ? b.skip(12).count(30) / 1000 : type == 1057 ? b.count(20) : second;
            if (now > second && second != 0) {
                seconds.put(second, Arrays.copyOfRange(bytes, from, at));
                from = at;
            }
            second = max(second, now);
            at = end;
        }
        return seconds;
    }
}
