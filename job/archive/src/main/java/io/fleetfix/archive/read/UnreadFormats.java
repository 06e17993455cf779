package io.fleetfix.archive.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Pattern;

/** Names the formats that users have but fleetfix does not read, and says what to do with each. */
final class UnreadFormats {
    private static final String CONVERT = "; convert it to RINEX, as RTKLIB's convbin does";

    /** @param signature matched against the file's first bytes, one character for each */
    private record Known(String signature, String what) {}

    private static final List<Known> KNOWN = List.of(
            new Known("\\A.{20}M.{39}RINEX VERSION", "RINEX weather data, which is not read"),
            new Known("\\A.{20}[HB].{39}RINEX VERSION", "RINEX navigation data of SBAS, which is not read"),
            new Known("(?s)\\$@..[\\xA0-\\xFF][\\x0F\\x2F].{10,4000}?\\$@", "a Septentrio SBF log" + CONVERT),
            new Known("\\xAA\\x44\\x12\\x1C", "a NovAtel OEM log" + CONVERT),
            new Known("(?m)^# Raw,(utcTimeMillis|ElapsedRealtime)", "an Android GnssLogger log; log RINEX in the app"),
            new Known("<(gpx|kml)[ >]", "a GPX or KML track; give a reference as a table, .pos or NMEA"),
            new Known("\\A7z\\xBC\\xAF|\\ARar!|\\A\\x28\\xB5\\x2F\\xFD", "a 7z, RAR or Zstandard file; unpack it"),
            new Known(
                    "\\A\\xD0\\xCF\\x11\\xE0|schemas\\.openxmlformats\\.org",
                    "a spreadsheet or document; save a table as CSV"),
            new Known("(?i)\\A\\s*<(!DOCTYPE )?html", "a web page; the download may have needed a login"),
            new Known("\\Aversion https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"));

    private UnreadFormats() {}

    /** Why a file that begins like this cannot be read. */
    static String cause(byte[] head, String text) {
        String bytes = new String(head, ISO_8859_1);
        for (Known known : KNOWN) {
            if (Pattern.compile(known.signature()).matcher(bytes).find()) {
                return "it is " + known.what();
            }
        }
        List<String> lacking = TableHeader.lackingIn(text);
        return lacking.isEmpty()
                ? "not a GNSS format that fleetfix reads"
                : "the table has no column " + String.join(", ", lacking);
    }
}
