package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Constellation;
import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.gnss.orbit.Ephemeris;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects the pages that RXM-SFRBX delivers, until they make an ephemeris. */
final class NavigationPages {
    private static final int MAX_PAGES = 256;
    private static final int GPS_PREAMBLE = 0x8B;
    private static final int BEIDOU_PREAMBLE = 0x712;
    private static final int KLOBUCHAR_PAGE_ID = 56;

    private final List<Page> pages;

    NavigationPages(List<Page> pages) {
        this.pages = new ArrayList<>(pages);
    }

    List<Page> pages() {
        return List.copyOf(pages);
    }

    /**
     * Takes one RXM-SFRBX, and returns what it completes.
     *
     * @param nowGpsNs the stream's time, which gives the week; 0 if it is not known yet
     */
    @Nullable
    Correction add(ByteBuffer payload, long nowGpsNs) {
        Require.that(
                payload.limit() >= 8 && payload.limit() == 8 + 4 * (payload.get(4) & 0xFF),
                "its length does not match its number of words");
        Satellite satellite = Ubx.satellite(payload.get(0) & 0xFF, payload.get(1) & 0xFF);
        if (satellite == null) {
            return null;
        }
        int[] words = new int[payload.get(4) & 0xFF];
        Arrays.setAll(words, i -> payload.getInt(8 + 4 * i));
        int signalId = payload.get(2);
        return switch (satellite.constellation()) {
            case GPS, QZSS -> words.length == 10 && signalId == 0 ? gps(satellite, words, nowGpsNs) : null;
            case GALILEO ->
                words.length >= 8 && signalId != 3 && signalId < 8 ? galileo(satellite, words, nowGpsNs) : null;
            case BEIDOU -> words.length == 10 && signalId <= 4 ? beidou(satellite, words, nowGpsNs) : null;
            case GLONASS -> words.length == 4 ? glonass(satellite, words, payload.get(3) - 7, nowGpsNs) : null;
            case SBAS, NAVIC -> null;
        };
    }

    private @Nullable Correction gps(Satellite satellite, int[] words, long nowGpsNs) {
        // Old firmware gives no signal id. A civil navigation message has its preamble two bits further up.
        if ((words[0] >>> 22 & 0xFF) != GPS_PREAMBLE || words[0] >>> 24 == GPS_PREAMBLE) {
            return null;
        }
        BitString data = new BitString();
        for (int i = 2; i < words.length; i++) {
            data.put(words[i] >>> 6, 24);
        }
        int subframe = words[1] >>> 8 & 7;
        if (subframe == 4 && satellite.constellation() == Constellation.GPS && nowGpsNs > 0) {
            Bits page = new Bits(data.bytes()).skip(2);
            return page.count(6) == KLOBUCHAR_PAGE_ID ? NavigationMessages.klobuchar(page, nowGpsNs) : null;
        }
        return collect(
                new Page(satellite, subframe, data.bytes()),
                3,
                nowGpsNs,
                all -> NavigationMessages.gps(satellite, all, nowGpsNs));
    }

    /** Four words hold the even half of a page and four the odd half. A ninth is padding. */
    private @Nullable Correction galileo(Satellite satellite, int[] words, long nowGpsNs) {
        byte[] raw = join(words, 8);
        byte[] checked = new BitString()
                .put(0, 4)
                .copy(new Bits(raw), 114)
                .copy(new Bits(raw).skip(128), 106)
                .bytes();
        boolean nominal = words[0] >>> 30 == 0 && words[4] >>> 30 == 2;
        if (!nominal || Checksums.crc24q(checked, 0, checked.length) != 0) {
            return null;
        }
        byte[] data = new BitString()
                .copy(new Bits(raw).skip(8), 106)
                .copy(new Bits(raw).skip(130), 16)
                .bytes();
        Page page = new Page(satellite, words[0] >>> 24 & 63, data);
        return collect(page, 5, nowGpsNs, all -> NavigationMessages.galileo(satellite, all, nowGpsNs));
    }

    /** A page starts at the seconds of week. Geostationary satellites spread subframe 1 over ten pages. */
    private @Nullable Correction beidou(Satellite satellite, int[] words, long nowGpsNs) {
        int subframe = words[0] >>> 12 & 7;
        if ((words[0] >>> 19 & 0x7FF) != BEIDOU_PREAMBLE || (satellite.isBeidouGeo() && subframe != 1)) {
            return null;
        }
        BitString data = new BitString().put(words[0] >>> 4, 8);
        for (int i = 1; i < words.length; i++) {
            data.put(words[i] >>> 8, 22);
        }
        if (satellite.isBeidouGeo()) {
            Page page = new Page(satellite, words[1] >>> 14 & 15, data.bytes());
            return collect(page, 10, nowGpsNs, all -> NavigationMessages.beidouD2(satellite, all, nowGpsNs));
        }
        return collect(
                new Page(satellite, subframe, data.bytes()),
                3,
                nowGpsNs,
                all -> NavigationMessages.beidouD1(satellite, all, nowGpsNs));
    }

    private @Nullable Correction glonass(Satellite satellite, int[] words, int channel, long nowGpsNs) {
        Page page = new Page(satellite, words[0] >>> 27 & 15, join(words, 4));
        return collect(page, 4, nowGpsNs, all -> NavigationMessages.glonass(satellite, channel, all, nowGpsNs));
    }

    /** Keeps pages 1 to {@code needed}. The decoder answers null while they are of different issues. */
    private @Nullable Ephemeris collect(Page page, int needed, long nowGpsNs, Decoder decoder) {
        if (page.number() < 1 || page.number() > needed) {
            return null;
        }
        int satellite = page.satellite().index();
        Bits[] all = new Bits[needed];
        all[page.number() - 1] = new Bits(page.bits());
        int found = 1;
        for (int i = pages.size() - 1; i >= 0; i--) {
            Page old = pages.get(i);
            if (old.satellite().index() != satellite) {
                continue;
            }
            if (old.number() == page.number()) {
                pages.remove(i);
            } else {
                all[old.number() - 1] = new Bits(old.bits());
                found++;
            }
        }
        pages.add(page);
        if (pages.size() > MAX_PAGES) {
            pages.remove(0);
        }
        Ephemeris ephemeris = found == needed && nowGpsNs > 0 ? decoder.decode(List.of(all)) : null;
        if (ephemeris != null) {
            pages.removeIf(old -> old.satellite().index() == satellite);
        }
        return ephemeris;
    }

    private static byte[] join(int[] words, int count) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * count);
        bytes.asIntBuffer().put(words, 0, count);
        return bytes.array();
    }

    private interface Decoder {
        @Nullable
        Ephemeris decode(List<Bits> pages);
    }
}
