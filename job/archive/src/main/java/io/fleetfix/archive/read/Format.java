package io.fleetfix.archive.read;

import static java.lang.Math.min;

import io.fleetfix.positioning.gnss.regional.ClasGridText;
import io.fleetfix.text.TextFiles;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The kinds of file that can be read. They are told apart by content alone. */
public enum Format {
    RINEX_OBSERVATIONS("RINEX observations"),
    HATANAKA("Hatanaka-compressed RINEX observations"),
    RINEX_NAVIGATION("RINEX navigation data"),
    SSR_TEXT("SSR corrections in BNC's text form"),
    IONEX("IONEX ionosphere maps"),
    US_TEC("a US-TEC ionosphere grid"),
    SP3("SP3 orbits"),
    RINEX_CLOCKS("RINEX clocks"),
    ANTEX("ANTEX antenna offsets"),
    SINEX_BIASES("SINEX biases"),
    IGGTROP("IGGtrop coefficients"),
    CLAS_GRID("the grid of CLAS"),
    REFERENCE_TABLE("a table of positions"),
    RTKLIB_POSITIONS("positions in RTKLIB's form"),
    /** A receiver's log is opened as this only when its positions are asked for. */
    NMEA_POSITIONS("NMEA positions"),
    IMU_TABLE("a table of IMU samples"),
    RECEIVER_STREAM("a UBX, RTCM 3, SPARTN or L6 stream");

    /** How much of a file is looked at. A serial log may begin with a good deal of noise. */
    static final int HEAD_BYTES = 1 << 16;

    private static final Pattern NMEA = Pattern.compile("\\$G[A-Z]{4},");
    private static final Pattern SSR_BLOCK = Pattern.compile("(?m)^> (ORBIT|CLOCK|CODE_BIAS|PHASE_BIAS|VTEC) +\\d{4} ");
    private static final Pattern RINEX_TYPE = Pattern.compile(" *\\d(?:\\.\\d+)? +(\\S).*RINEX VERSION.*");

    private final String title;

    Format(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }

    /** Whether such a file is made afterwards, from data that a live system would not have had. */
    public boolean isFinalProduct() {
        return this == SP3 || this == RINEX_CLOCKS;
    }

    public boolean mayHoldEphemerides() {
        return this == RINEX_NAVIGATION || this == RECEIVER_STREAM;
    }

    /** Whether such a file is a track, which can serve as a reference. */
    public boolean holdsPositions() {
        return this == REFERENCE_TABLE || this == RTKLIB_POSITIONS || this == NMEA_POSITIONS;
    }

    /** What a file of this format is when its positions are asked for. A log or a table may hold them besides. */
    Format asPositions(byte[] head) {
        if (this == IMU_TABLE && TableHeader.isIn(TextFiles.decode(head), TableHeader.POSITION)) {
            return REFERENCE_TABLE;
        }
        return this == RECEIVER_STREAM ? NMEA_POSITIONS : this;
    }

    static @Nullable Format of(byte[] head) {
        String text = TextFiles.decode(head);
        String first = text.lines().filter(line -> !line.isBlank()).findFirst().orElse("");
        Matcher rinex = RINEX_TYPE.matcher(first.substring(0, min(first.length(), 100)));
        if (rinex.matches()) {
            return switch (rinex.group(1).toUpperCase(Locale.ROOT)) {
                case "O" -> RINEX_OBSERVATIONS;
                // Version 2 has a type for each system's navigation data.
                case "N", "G", "E", "L", "J", "Q" -> RINEX_NAVIGATION;
                case "C" -> first.toUpperCase(Locale.ROOT).contains("NAV") ? RINEX_NAVIGATION : RINEX_CLOCKS;
                default -> null;
            };
        }
        Format labelled =
                Map.of("CRINEX", HATANAKA, "IONEX", IONEX, "ANTEX", ANTEX).get(Fields.words(Fields.label(first))[0]);
        if (labelled != null) {
            return labelled;
        }
        if (first.matches("#[a-d][PV]\\d{4} .*")) {
            return SP3;
        }
        if (first.startsWith("%=BIA")) {
            return SINEX_BIASES;
        }
        if (UsTecReader.PRODUCT.matcher(first).matches()) {
            return US_TEC;
        }
        if (ClasGridText.isTitle(first)) {
            return CLAS_GRID;
        }
        if (SSR_BLOCK.matcher(text).find()) {
            return SSR_TEXT;
        }
        if (PosReader.TITLES.matcher(text).find()) {
            return RTKLIB_POSITIONS;
        }
        if (TableHeader.isIn(text, TableHeader.IMU_SAMPLE)) {
            return IMU_TABLE;
        }
        if (TableHeader.isIn(text, TableHeader.POSITION)) {
            return REFERENCE_TABLE;
        }
        if (IggTropReader.recognises(head)) {
            return IGGTROP;
        }
        return StreamReader.holdsFrames(head) || NMEA.matcher(text).find() ? RECEIVER_STREAM : null;
    }
}
