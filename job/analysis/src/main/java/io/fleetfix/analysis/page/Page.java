package io.fleetfix.analysis.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.archive.write.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** One HTML file. Everything that is passed in is text, and stays text. */
public final class Page {
    private final StringBuilder body = new StringBuilder();
    private final String title;

    public Page(String title) {
        this.title = title;
    }

    static String escaped(String text) {
        return Text.xml(text).replace("\"", "&quot;");
    }

    public Page heading(String text) {
        body.append("<h2>" + escaped(text) + "</h2>\n");
        return this;
    }

    public Page text(String text) {
        body.append("<p>" + escaped(text) + "</p>\n");
        return this;
    }

    public Page table(Table table) {
        body.append("<div class=\"table\"><table>\n<tr>");
        table.columns().forEach(column -> body.append("<th>" + escaped(column) + "</th>"));
        for (List<String> row : table.rows()) {
            body.append("</tr>\n<tr>");
            row.forEach(cell ->
                    body.append((Table.isNumber(cell) ? "<td class=\"number\">" : "<td>") + escaped(cell) + "</td>"));
        }
        body.append("</tr>\n</table></div>\n");
        return this;
    }

    /** Side by side. A plot with nothing in it is left out. */
    public Page plots(List<Plot> plots) {
        body.append("<div class=\"plots\">\n");
        plots.forEach(plot -> body.append(plot.html()));
        body.append("</div>\n");
        return this;
    }

    public void writeTo(Path file) throws IOException {
        try (InputStream style = Page.class.getResourceAsStream("page.css")) {
            replace(
                    file,
                    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>"
                            + escaped(title) + "</title>\n<style>\n" + new String(style.readAllBytes(), UTF_8)
                            + "</style>\n<h1>" + escaped(title) + "</h1>\n" + body + "</html>\n");
        }
    }

    /** An earlier file stays until the new one is whole. */
    static void replace(Path file, String content) throws IOException {
        Path unfinished = file.resolveSibling("." + file.getFileName() + ".unfinished");
        Files.move(Files.writeString(unfinished, content), file, StandardCopyOption.REPLACE_EXISTING);
    }
}
