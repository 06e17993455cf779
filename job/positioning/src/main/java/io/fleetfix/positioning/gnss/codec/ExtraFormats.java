package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Correction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Further formats for a {@link StreamDecoder}, which only a source of corrections has to read. */
public interface ExtraFormats {
    int NOT_A_FRAME = 0;
    int INCOMPLETE = -1;

    /** What a frame is dated by, and where its content goes. */
    interface Context {
        /** The GPS time of a recent time of week; 0 if nothing says the week. */
        long gpsNsOfWeek(long timeOfWeekNs);

        /** When the frame was received, by the receiver's own epochs or else by its live arrival; 0 if unknown. */
        long receivedGpsNs();

        /** One message's corrections, and when its last bit had been sent, as far as the stream shows. */
        void corrections(String provider, long sentGpsNs, List<Correction> corrections);

        /** Why intact frames cannot be used. The text repeats as it is. */
        void warning(String text);
    }

    /** The length of the intact frame that starts here, or one of the two constants. */
    int frameLength(byte[] bytes, int at);

    /** Null for a frame that is none of these formats. They may claim UBX messages too. */
    @Nullable
    String typeName(byte[] frame);

    /** Takes a frame that has a type name. It throws if the frame makes no sense. */
    void decode(byte[] frame, Context context);
}
