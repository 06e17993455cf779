package io.fleetfix.archive.write;

import java.util.Locale;

/** The fixed columns that all RINEX files share. */
final class RinexText {
    static final String END_OF_HEADER = headerLine("", "END OF HEADER");

    private RinexText() {}

    /** The first two lines. The date of writing stays blank, so that the same data gives the same file. */
    static String opening(String type) {
        return headerLine(format("%9s%11s%-20sM", "3.04", "", type), "RINEX VERSION / TYPE")
                + headerLine("fleetfix", "PGM / RUN BY / DATE");
    }

    static String headerLine(String content, String label) {
        return format("%-60s%s", content, label) + "\n";
    }

    static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
