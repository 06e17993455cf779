package io.fleetfix.positioning.gnss.codec.service;

import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.Framer;
import io.fleetfix.positioning.gnss.codec.Ubx;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnFrame;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnLink;
import java.io.ByteArrayOutputStream;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites a live stream so that its SPARTN is in clear. Whoever reads the result needs no key. All else passes as it
 * is, and frames that no key fits are left out.
 */
public final class SpartnDecryptor {
    private final ExtraFormats formats = new ServiceDecoder(ServiceDecoder.ServiceState.NEW, () -> SpartnKeys.NONE);
    private final SpartnLink link;
    private byte[] pending = {};
    private @Nullable String complaint;

    /** @param keys asked for at each frame, so that they can change */
    public SpartnDecryptor(Supplier<SpartnKeys> keys) {
        link = new SpartnLink(SpartnLink.LinkState.NEW, keys);
    }

    /** Why the last frames were left out; null if they were not. */
    public @Nullable String complaint() {
        return complaint;
    }

    /** Takes the next piece, cut anywhere, and returns what it completes. */
    public byte[] filter(byte[] piece) {
        Rewriter rewriter = new Rewriter();
        pending = Framer.scan(Framer.joined(pending, piece), formats, rewriter);
        return rewriter.out.toByteArray();
    }

    private final class Rewriter implements Framer.Listener, SpartnLink.Output {
        private final ByteArrayOutputStream out = new ByteArrayOutputStream();

        @Override
        public void frame(byte[] frame) {
            try {
                if (SpartnFrame.begins(frame)) {
                    link.frame(new SpartnFrame(frame), this);
                } else if (Ubx.begins(frame) && Ubx.type(frame) == ServiceDecoder.RXM_PMP) {
                    link.ubx(Ubx.payload(frame), this);
                } else {
                    out.writeBytes(frame);
                }
            } catch (IllegalArgumentException senseless) {
                damaged(frame);
            }
        }

        /** The job reports damage, as it does for any stream. */
        @Override
        public void damaged(byte[] bytes) {
            out.writeBytes(bytes);
        }

        @Override
        public void clear(SpartnFrame frame) {
            complaint = null;
            out.writeBytes(frame.bytes());
        }

        @Override
        public void warning(String text) {
            complaint = text;
        }
    }
}
