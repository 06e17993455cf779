package io.fleetfix.positioning.gnss.codec.service;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.codec.ExtraFormats;
import io.fleetfix.positioning.gnss.codec.Ubx;
import io.fleetfix.positioning.gnss.codec.compact.L6Decoder;
import io.fleetfix.positioning.gnss.codec.compact.L6Frame;
import io.fleetfix.positioning.gnss.codec.has.HasDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnDecoder;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnFrame;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnKeys;
import io.fleetfix.positioning.gnss.codec.spartn.SpartnLink;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads SPARTN, CLAS, MADOCA and Galileo HAS, as bare frames or within a u-blox's messages.
 *
 * <p>One receiver can pass on several services, whose corrections must never be combined. The first that it delivers is
 * the stream's own. Each further one is a source beside it: see {@link #sourceName}.
 */
public final class ServiceDecoder implements ExtraFormats {
    static final int RXM_PMP = 0x0272;

    private static final int RXM_QZSSL6 = 0x0273;
    private static final String FURTHER = "+";
    private static final String PMP = "UBX RXM-PMP";
    private static final String QZSSL6 = "UBX RXM-QZSSL6";
    private static final String E6_PAGE = "UBX RXM-SFRBX E6";

    private final L6Decoder l6;
    private final HasDecoder has;
    private final SpartnLink link;
    private final SpartnDecoder spartn;
    private String firstProvider;

    /**
     * A stream between two frames. Every list in it is capped.
     *
     * @param firstProvider empty until a service has delivered */
    public record ServiceState(
            String firstProvider,
            L6Decoder.L6State l6,
            HasDecoder.HasState has,
            SpartnLink.LinkState link,
            SpartnDecoder.SpartnState spartn) {
        public static final ServiceState NEW = new ServiceState(
                "",
                L6Decoder.L6State.NEW,
                HasDecoder.HasState.NEW,
                SpartnLink.LinkState.NEW,
                SpartnDecoder.SpartnState.NEW);
    }

    public ServiceDecoder(ServiceState state, Supplier<SpartnKeys> keys) {
        firstProvider = state.firstProvider();
        l6 = new L6Decoder(state.l6());
        has = new HasDecoder(state.has());
        link = new SpartnLink(state.link(), keys);
        spartn = new SpartnDecoder(state.spartn());
    }

    public ServiceState state() {
        return new ServiceState(firstProvider, l6.state(), has.state(), link.state(), spartn.state());
    }

    /**
     * The source that a provider's corrections belong to, such as {@code d9c} and {@code d9c+madoca}.
     *
     * @param streamName null if the user gave none
     */
    public static String sourceName(@Nullable String streamName, String provider) {
        if (!provider.startsWith(FURTHER)) {
            return streamName == null ? provider : streamName;
        }
        return streamName == null ? provider.substring(FURTHER.length()) : streamName + provider;
    }

    /** Whether frames of this type are read here. */
    public static boolean isService(String typeName) {
        return typeName.startsWith("SPARTN")
                || typeName.startsWith("L6")
                || typeName.equals(PMP)
                || needsWeek(typeName)
                || needsEpochs(typeName);
    }

    /** Whether frames of this type can be dated only with a week from elsewhere. */
    public static boolean needsWeek(String typeName) {
        return typeName.startsWith("L6 CLAS") || typeName.equals("L6 MADOCA") || typeName.equals(QZSSL6);
    }

    /** Whether frames of this type can be dated only by the receiver's own epochs. */
    public static boolean needsEpochs(String typeName) {
        return typeName.equals(E6_PAGE);
    }

    @Override
    public int frameLength(byte[] bytes, int at) {
        int length = SpartnFrame.length(bytes, at);
        return length == NOT_A_FRAME ? L6Frame.length(bytes, at) : length;
    }

    @Override
    public @Nullable String typeName(byte[] frame) {
        if (SpartnFrame.begins(frame)) {
            return new SpartnFrame(frame).typeName();
        }
        if (L6Frame.begins(frame)) {
            return L6Decoder.typeName(frame);
        }
        return switch (Ubx.begins(frame) ? Ubx.type(frame) : 0) {
            case RXM_PMP -> PMP;
            case RXM_QZSSL6 -> QZSSL6;
            case Ubx.RXM_SFRBX -> HasDecoder.isPage(Ubx.payload(frame)) ? E6_PAGE : null;
            default -> null;
        };
    }

    @Override
    public void decode(byte[] frame, Context context) {
        Relay relay = new Relay(context);
        if (SpartnFrame.begins(frame)) {
            link.frame(new SpartnFrame(frame), relay);
        } else if (L6Frame.begins(frame)) {
            l6.frame(frame, relay);
        } else {
            switch (Ubx.type(frame)) {
                case RXM_PMP -> link.ubx(Ubx.payload(frame), relay);
                case RXM_QZSSL6 -> l6.ubx(Ubx.payload(frame), relay);
                default -> has.page(Ubx.payload(frame), relay);
            }
        }
    }

    private final class Relay implements Context, SpartnLink.Output {
        private final Context outer;

        Relay(Context outer) {
            this.outer = outer;
        }

        @Override
        public void clear(SpartnFrame frame) {
            // One message can release several frames, and a senseless one must not cost the others.
            try {
                spartn.frame(frame, this);
            } catch (IllegalArgumentException senseless) {
                warning(frame.typeName() + ": " + senseless.getMessage());
            }
        }

        @Override
        public long gpsNsOfWeek(long timeOfWeekNs) {
            return outer.gpsNsOfWeek(timeOfWeekNs);
        }

        @Override
        public long receivedGpsNs() {
            return outer.receivedGpsNs();
        }

        @Override
        public void corrections(String provider, long sentGpsNs, List<Correction> corrections) {
            firstProvider = firstProvider.isEmpty() ? provider : firstProvider;
            outer.corrections(provider.equals(firstProvider) ? provider : FURTHER + provider, sentGpsNs, corrections);
        }

        @Override
        public void warning(String text) {
            outer.warning(text);
        }
    }
}
