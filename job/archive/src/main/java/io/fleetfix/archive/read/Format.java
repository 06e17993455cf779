package io.fleetfix.archive.read;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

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
    REFERENCE_TABLE("a table of positions"),
    IMU_TABLE("a table of IMU samples"),
    RECEIVER_STREAM("a UBX or RTCM 3 stream");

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

    static @Nullable Format of(byte[] head) {
        String text = text(head);
        String first = text.lines().filter(line -> !line.isBlank()).findFirst().orElse("");
        Matcher rinex = RINEX_TYPE.matcher(first.substring(0, min(first.length(), 100)));
        if (rinex.matches()) {
            return Map.of("O", RINEX_OBSERVATIONS, "N", RINEX_NAVIGATION, "G", RINEX_NAVIGATION, "C", RINEX_CLOCKS)
                    .get(rinex.group(1).toUpperCase(Locale.ROOT));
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
        if (SSR_BLOCK.matcher(text).find()) {
            return SSR_TEXT;
        }
        if (TableReader.recognises(text, TableReader.REFERENCE)) {
            return REFERENCE_TABLE;
        }
        if (TableReader.recognises(text, TableReader.IMU)) {
            return IMU_TABLE;
        }
        if (IggTropReader.recognises(head)) {
            return IGGTROP;
        }
        return StreamReader.holdsFrames(head) ? RECEIVER_STREAM : null;
    }

    /** The start of a file, as its lines are read. */
    static String text(byte[] head) {
        return new String(head, ISO_8859_1).replace(Lines.BYTE_ORDER_MARK, "");
    }
}
