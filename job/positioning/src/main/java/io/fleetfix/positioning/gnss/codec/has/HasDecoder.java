package io.fleetfix.positioning.gnss.codec.has;

import static io.fleetfix.positioning.gnss.GpsTime.NS_PER_S;
import static java.lang.Math.abs;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.Checksums;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.correction.SsrWithdrawal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Collects E6 pages, from whichever satellites, until they give a message. */
public final class HasDecoder {
    public static final String PROVIDER = "has";

    private static final int UBX_GALILEO = 2;
    private static final int UBX_E6B = 8;
    private static final int WORDS = 16;
    private static final int RESERVED_BITS = 14;
    private static final int CHECKED_BITS = 486;
    private static final int PAGE_BYTES = 53;
    private static final int DUMMY_HEADER = 0xAF3BC3;
    private static final int DO_NOT_USE = 3;
    private static final int SATELLITE_CORRECTIONS = 1;

    /** A message's number comes round again, so its pages are given up after this long (section 6.4.1). */
    private static final long COLLECT_NS = 150 * NS_PER_S;

    private final List<PageSet> messages;
    private HasMessage.HasContext known;

    /** One page as it was sent. Its id counts from 1. */
    public record CodedPage(int id, byte[] bytes) {}

    /** The pages of one message so far. There are none once it is decoded, so that further ones are passed over. */
    public record PageSet(int messageId, int size, long firstGpsNs, List<CodedPage> pages) {}

    /** There is at most one set for each of the 32 message ids. */
    public record HasState(List<PageSet> messages, HasMessage.HasContext known) {
        public static final HasState NEW = new HasState(List.of(), HasMessage.HasContext.NONE);
    }

    public HasDecoder(HasState state) {
        messages = new ArrayList<>(state.messages());
        known = state.known();
    }

    public HasState state() {
        return new HasState(List.copyOf(messages), known);
    }

    /** Whether the payload of an RXM-SFRBX is a page of E6-B. */
    public static boolean isPage(ByteBuffer payload) {
        return payload.limit() == 8 + 4 * WORDS && payload.get(0) == UBX_GALILEO && payload.get(2) == UBX_E6B;
    }

    public void page(ByteBuffer payload, ExtraFormats.Context context) {
        BitString words = new BitString();
        for (int word = 0; word < WORDS; word++) {
            words.put(payload.getInt(8 + 4 * word), Integer.SIZE);
        }
        // Two leading zeros fill the last byte, and do not change a CRC.
        byte[] page = new BitString()
                .put(0, 2)
                .copy(new Bits(words.bytes()), CHECKED_BITS)
                .bytes();
        Require.that(Checksums.crc24q(page, 0, page.length) == 0, "the E6 page's CRC is wrong");
        Bits b = new Bits(page).skip(2 + RESERVED_BITS);
        if (new Bits(page).skip(2 + RESERVED_BITS).count(24) == DUMMY_HEADER) {
            return;
        }
        long nowGpsNs = context.receivedGpsNs();
        if (nowGpsNs == 0) {
            return;
        }
        if (b.count(2) == DO_NOT_USE) {
            withdraw(nowGpsNs, context);
        } else if (b.skip(2).count(2) == SATELLITE_CORRECTIONS) {
            int messageId = b.count(5);
            int size = b.count(5) + 1;
            CodedPage coded = new CodedPage(
                    b.count(8), new BitString().copy(b, Byte.SIZE * PAGE_BYTES).bytes());
            Require.that(
                    coded.id() >= 1 && (coded.id() <= size || coded.id() > ErasureCode.MESSAGE_PAGES),
                    "the E6 page's number is out of range");
            collect(messageId, size, coded, nowGpsNs, context);
        }
    }

    private void withdraw(long nowGpsNs, ExtraFormats.Context context) {
        if (!known.masks().isEmpty()) {
            context.corrections(PROVIDER, nowGpsNs, List.of(new SsrWithdrawal(null, nowGpsNs)));
            context.warning("Galileo HAS says \"do not use\", so its corrections are not used");
        }
        messages.clear();
        known = HasMessage.HasContext.NONE;
    }

    private void collect(int messageId, int size, CodedPage page, long nowGpsNs, ExtraFormats.Context context) {
        messages.removeIf(set ->
                abs(nowGpsNs - set.firstGpsNs()) > COLLECT_NS || (set.messageId() == messageId && set.size() != size));
        PageSet before = messages.stream()
                .filter(set -> set.messageId() == messageId)
                .findFirst()
                .orElse(null);
        List<CodedPage> pages = new ArrayList<>(before == null ? List.of() : before.pages());
        if (before != null && (pages.isEmpty() || pages.stream().anyMatch(had -> had.id() == page.id()))) {
            return;
        }
        pages.add(page);
        boolean whole = pages.size() == size;
        messages.remove(before);
        messages.add(new PageSet(
                messageId, size, before == null ? nowGpsNs : before.firstGpsNs(), whole ? List.of() : pages));
        if (whole) {
            HasMessage message = new HasMessage(new Bits(ErasureCode.recover(pages)), known, nowGpsNs);
            List<Correction> corrections = message.read();
            known = message.known();
            if (!corrections.isEmpty()) {
                context.corrections(PROVIDER, nowGpsNs, corrections);
            }
        }
    }
}
