package io.fleetfix.analysis.bench;

import java.io.PrintWriter;
import java.util.Locale;

/** Where the figures go, as they are measured. */
public record Sheet(PrintWriter out) {

    public void line(String format, Object... values) {
        out.println(String.format(Locale.ROOT, format, values));
        out.flush();
    }

    void heading(String title) {
        line("%n%s", title);
    }

    void verdict(String target, boolean met) {
        line("  target: %s: %s", target, met ? "met" : "MISSED");
    }
}
