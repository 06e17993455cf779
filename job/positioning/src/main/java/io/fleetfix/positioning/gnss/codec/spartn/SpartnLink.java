package io.fleetfix.positioning.gnss.codec.spartn;

import static java.lang.Math.max;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns frames as they were received into clear frames with long time tags.
 *
 * <p>The CRC covers the ciphertext, so it cannot tell the right key, and about one wrong payload in a hundred can be
 * read to its end. A key therefore counts only if it makes sense of two frames in a row, and their update numbers agree.
 * That also finds the moment at which the provider changes to the next key.
 */
public final class SpartnLink {
    /** Long tags come every 15 s, and this many frames with short ones can wait for the first. */
    private static final int MAX_UNDATED = 16;

    /** This many frames in a row that no key fits are not chance. The complaint then repeats at that interval. */
    private static final int COMPLAIN_AFTER = 8;

    private static final int UPDATE_NUMBERS = 512;

    /** RXM-PMP's version 1 has the stream from byte 24. Version 0 has 504 bytes of it from byte 20. */
    private static final int PMP_DATA = 24;

    private static final int OLD_PMP_DATA = 20;
    private static final int OLD_PMP_BYTES = 504;

    private final Supplier<SpartnKeys> keys;
    private final List<SpartnFrame> undated;
    private byte[] pending;
    private long gpsNs;
    private @Nullable SpartnFrame lastEncrypted;
    private int failures;

    /** Receives the frames that are read, and complaints about the rest. */
    public interface Output {
        void clear(SpartnFrame frame);

        void warning(String text);
    }

    /**
     * A stream between two frames.
     *
     * @param pending the start of a frame within RXM-PMP
     * @param gpsNs the time of the last long tag; 0 before the first
     * @param failures how many encrypted frames in a row no key has fitted
     */
    public record LinkState(
            byte[] pending,
            long gpsNs,
            List<SpartnFrame> undated,
            @Nullable SpartnFrame lastEncrypted,
            int failures) {
        public static final LinkState NEW = new LinkState(new byte[0], 0, List.of(), null, 0);
    }

    public SpartnLink(LinkState state, Supplier<SpartnKeys> keys) {
        this.keys = keys;
        pending = state.pending();
        gpsNs = state.gpsNs();
        undated = new ArrayList<>(state.undated());
        lastEncrypted = state.lastEncrypted();
        failures = state.failures();
    }

    public LinkState state() {
        return new LinkState(pending, gpsNs, List.copyOf(undated), lastEncrypted, failures);
    }

    /** Takes the payload of a u-blox's RXM-PMP. Frames run across these, with filler between them. */
    public void ubx(ByteBuffer payload, Output out) {
        Require.that(payload.limit() >= PMP_DATA, "it is too short");
        boolean old = payload.get(0) == 0;
        int from = old ? OLD_PMP_DATA : PMP_DATA;
        int count = old ? OLD_PMP_BYTES : payload.getShort(2) & 0xFFFF;
        Require.that(from + count <= payload.limit(), "its length does not match its number of bytes");
        byte[] stream = Arrays.copyOf(pending, pending.length + count);
        payload.get(from, stream, pending.length, count);
        List<SpartnFrame> frames = new ArrayList<>();
        int at = 0;
        for (int length; at < stream.length && (length = SpartnFrame.length(stream, at)) != ExtraFormats.INCOMPLETE; ) {
            if (length > 0) {
                frames.add(new SpartnFrame(Arrays.copyOfRange(stream, at, at + length)));
            }
            at += max(1, length);
        }
        pending = Arrays.copyOfRange(stream, at, stream.length);
        frames.forEach(frame -> frame(frame, out));
    }

    public void frame(SpartnFrame frame, Output out) {
        if (!SpartnMessage.isRead(frame)) {
            return;
        }
        gpsNs = frame.hasLongTag() ? frame.gpsNs() : gpsNs;
        if (undated.size() == MAX_UNDATED) {
            undated.remove(0);
        }
        undated.add(frame);
        while (gpsNs != 0 && !undated.isEmpty()) {
            SpartnFrame dated = undated.remove(0).dated(gpsNs);
            if (dated.isEncrypted()) {
                decrypt(dated, out);
            } else {
                out.clear(dated);
            }
        }
    }

    private void decrypt(SpartnFrame frame, Output out) {
        SpartnKeys current = keys.get();
        SpartnFrame before = lastEncrypted;
        lastEncrypted = frame;
        for (int key = 0; before != null && key < current.count(); key++) {
            SpartnFrame first = current.decrypt(before, key);
            SpartnFrame second = current.decrypt(frame, key);
            if (agree(first, second)) {
                if (failures > 0) {
                    out.clear(first);
                }
                out.clear(second);
                failures = 0;
                return;
            }
        }
        // The count never returns to zero by itself, since that would say that the last frame was passed on.
        failures = failures % COMPLAIN_AFTER + 1;
        if (failures == COMPLAIN_AFTER || current.count() == 0) {
            out.warning(current.complaint());
        }
    }

    private static boolean agree(SpartnFrame first, SpartnFrame second) {
        try {
            SpartnMessage.of(first);
            SpartnMessage.of(second);
            return !Arrays.equals(first.bytes(), second.bytes())
                    && Math.floorMod(SpartnMessage.update(second) - SpartnMessage.update(first) + 1, UPDATE_NUMBERS)
                            <= 2;
        } catch (IllegalArgumentException senseless) {
            return false;
        }
    }
}
