package io.fleetfix.service.ntrip;

import io.fleetfix.service.net.Head;
import io.fleetfix.service.net.Wire;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An NTRIP request, and the answers in its own version's words.
 *
 * @param method {@code SOURCE} for an upload in version 1; otherwise as in HTTP
 * @param backlog whether it posts a log, and is no live upload
 */
record Request(Head head, String method, String mountpoint, String token, boolean backlog) {
    private static final Pattern SOURCE = Pattern.compile("SOURCE +(\\S*) +/?(\\S{1,200}).*");
    private static final Pattern HTTP = Pattern.compile("(GET|POST|PUT) +/?([^\\s?]{0,200})(\\?\\S*)? +HTTP/1\\.[01]");
    private static final Pattern DATE = Pattern.compile("[?&]date=([^&\\s]*)");
    private static final String COMMON = "Server: NTRIP fleetfix\r\nConnection: close\r\n";
    private static final String VERSION_2 = "Ntrip-Version: Ntrip/2.0\r\n" + COMMON;

    /** Null if it is no request. */
    static @Nullable Request of(Head head) {
        Matcher source = SOURCE.matcher(head.firstLine());
        if (source.matches()) {
            return new Request(head, "SOURCE", source.group(2), source.group(1), false);
        }
        Matcher http = HTTP.matcher(head.firstLine());
        return http.matches()
                ? new Request(
                        head,
                        http.group(1),
                        http.group(2),
                        Wire.token(head.header("Authorization")),
                        !http.group(1).equals("GET")
                                && http.group(3) != null
                                && http.group(3).matches("(?i)\\?(.*&)?backlog([=&].*)?"))
                : null;
    }

    /** The query's parameter of that name, as it was sent; null if there is none. */
    @Nullable
    String date() {
        Matcher date = DATE.matcher(head.firstLine());
        return date.find() ? date.group(1) : null;
    }

    boolean isUpload() {
        return !method.equals("GET");
    }

    /** A general HTTP client, which does not call itself NTRIP, would not understand version 1. */
    boolean isVersion2() {
        boolean general = head.firstLine().endsWith("1.1")
                && !head.header("User-Agent").toUpperCase(Locale.ROOT).contains("NTRIP");
        return !method.equals("SOURCE")
                && (isUpload() || general || head.header("Ntrip-Version").contains("2."));
    }

    /** A plain HTTP answer with one line of text. */
    static String answer(String status, String line) {
        return "HTTP/1.1 " + status + "\r\n" + COMMON + "Content-Type: text/plain\r\nContent-Length: "
                + (line.length() + 1) + "\r\n\r\n" + line + "\n";
    }

    /** What a client waits for before it sends its body; empty if it does not wait. */
    String goAhead() {
        return head.header("Expect").equalsIgnoreCase("100-continue") ? "HTTP/1.1 100 Continue\r\n\r\n" : "";
    }

    String acceptance() {
        if (!isVersion2()) {
            return "ICY 200 OK\r\n";
        }
        return goAhead() + "HTTP/1.1 200 OK\r\n" + VERSION_2
                + (isUpload()
                        ? ""
                        : "Cache-Control: no-store\r\nContent-Type: gnss/data\r\nTransfer-Encoding: chunked\r\n")
                + "\r\n";
    }

    /** The same for a wrong token and an unknown vehicle, so that names cannot be probed. */
    String refusal() {
        return method.equals("SOURCE")
                ? "ERROR - Bad Password\r\n"
                : "HTTP/1." + (isVersion2() ? "1" : "0") + " 401 Unauthorized\r\n" + VERSION_2
                        + "WWW-Authenticate: Basic realm=\"fleetfix\"\r\nContent-Length: 0\r\n\r\n";
    }

    String sourceTable(String table) {
        String start = isVersion2()
                ? "HTTP/1.1 200 OK\r\n" + VERSION_2 + "Content-Type: gnss/sourcetable"
                : "SOURCETABLE 200 OK\r\n" + COMMON + "Content-Type: text/plain";
        return start + "\r\nContent-Length: " + table.length() + "\r\n\r\n" + table;
    }
}
