package io.fleetfix.positioning.gnss.codec.compact;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.BitString;
import io.fleetfix.positioning.gnss.codec.Bits;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Joins L6 frames into subframes, satellite by satellite, and decodes each subframe once.
 *
 * <p>Frames carry no number, so a lost one shows only when its subframe ends too early. Until a subframe is whole, only
 * the messages within its first frame are therefore trusted. For CLAS those are the clocks, which are the most urgent.
 */
public final class L6Decoder {
    private static final int MAX_SUBFRAMES = 16;
    private static final int REMEMBERED = 32;

    /** RXM-QZSSL6 has the frame after this many bytes. */
    private static final int UBX_HEADER_BYTES = 14;

    private static final int UBX_ERRONEOUS = 2;
    private static final int UBX_ERROR_FREE = 1;

    private final List<Subframe> open;
    private final Map<L6Service, CompactSsr.CompactState> services = new EnumMap<>(L6Service.class);
    private final List<Integer> recent;

    /** The data of the frames that one satellite has sent of a subframe so far. */
    public record Subframe(int prn, L6Service service, int facility, int frames, byte[] data) {}

    /**
     * A stream between two frames.
     *
     * @param recent hashes of what was decoded last, since several satellites send the same */
    public record L6State(List<Subframe> open, List<CompactSsr.CompactState> services, List<Integer> recent) {
        public static final L6State NEW = new L6State(List.of(), List.of(), List.of());
    }

    public L6Decoder(L6State state) {
        open = new ArrayList<>(state.open());
        state.services().forEach(service -> services.put(service.service(), service));
        recent = new ArrayList<>(state.recent());
    }

    public L6State state() {
        return new L6State(List.copyOf(open), List.copyOf(services.values()), List.copyOf(recent));
    }

    /** For counting: the service of a frame. */
    public static String typeName(byte[] frame) {
        L6Frame read = new L6Frame(frame);
        if (read.isMadocaIonosphere()) {
            return "L6 MADOCA ionosphere, not read";
        }
        L6Service service = read.service();
        return service == null ? "L6 other" : "L6 " + service.provider().toUpperCase(Locale.ROOT);
    }

    /** Takes the payload of a u-blox's RXM-QZSSL6. */
    public void ubx(ByteBuffer payload, ExtraFormats.Context context) {
        Require.that(payload.limit() == UBX_HEADER_BYTES + L6Frame.BYTES, "it does not have the length of one frame");
        byte[] frame = new byte[L6Frame.BYTES];
        payload.get(UBX_HEADER_BYTES, frame);
        int status = payload.getShort(10) >> 12 & 3;
        Require.that(
                status == UBX_ERROR_FREE || (status != UBX_ERRONEOUS && L6Frame.length(frame, 0) > 0),
                "the receiver could not correct the frame's errors");
        frame(frame, context);
    }

    /** Takes an intact frame. */
    public void frame(byte[] bytes, ExtraFormats.Context context) {
        L6Frame frame = new L6Frame(bytes);
        L6Service service = frame.service();
        if (service == null) {
            return;
        }
        Subframe before = take(frame.prn(), service);
        CompactSsr messages =
                new CompactSsr(services.getOrDefault(service, CompactSsr.CompactState.first(service)), context);
        if (frame.alerts()) {
            messages.alert(frame.prn());
            services.put(service, messages.state());
            return;
        }
        BitString data = new BitString();
        int frames = 1;
        if (!frame.startsSubframe()) {
            if (before == null || before.facility() != frame.facility()) {
                return;
            }
            data.copy(new Bits(before.data()), before.frames() * L6Frame.DATA_BITS);
            frames += before.frames();
        }
        Subframe subframe = new Subframe(
                frame.prn(),
                service,
                frame.facility(),
                frames,
                data.copy(frame.data(), L6Frame.DATA_BITS).bytes());
        boolean whole =
                frames == service.frames(new Bits(subframe.data()).skip(12).count(4));
        if (!whole) {
            addCapped(open, subframe, MAX_SUBFRAMES);
        }
        boolean early = service != L6Service.MADOCA;
        int hash = Arrays.hashCode(subframe.data());
        if ((whole || (early && frames == 1)) && !recent.contains(hash)) {
            messages.read(subframe, whole, whole && early ? L6Frame.DATA_BITS : 0);
            services.put(service, messages.state());
            addCapped(recent, hash, REMEMBERED);
        }
    }

    private @Nullable Subframe take(int prn, L6Service service) {
        for (int i = 0; i < open.size(); i++) {
            if (open.get(i).prn() == prn && open.get(i).service() == service) {
                return open.remove(i);
            }
        }
        return null;
    }

    private static <T> void addCapped(List<T> list, T item, int cap) {
        if (list.size() >= cap) {
            list.remove(0);
        }
        list.add(item);
    }
}
