package io.fleetfix.analysis.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.archive.write.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.IntStream;

/** One HTML file. Everything that is passed in is text, and stays text. */
public final class Page {
    /** A cell as short as a time or a place stays on one line. */
    private static final int UNBROKEN_CHARS = 24;

    private static final String CARDS = "cards";

    private final StringBuilder body = new StringBuilder();
    private final Palette palette = new Palette();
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

    /** A heading that a {@link Cell#link} can lead to. */
    public Page section(String text, String id) {
        body.append("<h2 id=\"" + escaped(id) + "\">" + escaped(text) + "</h2>\n");
        return this;
    }

    public Page subheading(String text) {
        body.append("<h3>" + escaped(text) + "</h3>\n");
        return this;
    }

    public Page text(String text) {
        body.append("<p>" + escaped(text) + "</p>\n");
        return this;
    }

    /** A column of numbers stands to the right, with its title. On a phone, a row that holds a sentence is a card. */
    public Page table(List<Cell> titles, List<List<Cell>> rows) {
        boolean wordy = rows.stream()
                .flatMap(row -> row.stream().skip(1))
                .anyMatch(cell -> cell.text().length() > UNBROKEN_CHARS);
        return table(wordy ? CARDS : "", titles, rows);
    }

    /** A table with a figure's name and its rivals' values in each row. On a phone, the name stands above them. */
    public Page comparison(List<Cell> titles, List<List<Cell>> rows) {
        return table("comparison", titles, rows);
    }

    private Page table(String layout, List<Cell> titles, List<List<Cell>> rows) {
        List<Boolean> numeric = IntStream.range(0, titles.size())
                .mapToObj(k ->
                        rows.stream().anyMatch(row -> Table.isNumber(row.get(k).text())))
                .toList();
        body.append("<div class=\"table " + layout + "\"><table>\n");
        row("th", titles, numeric, List.of());
        rows.forEach(row -> row("td", row, numeric, layout.equals(CARDS) ? titles : List.of()));
        body.append("</table></div>\n");
        return this;
    }

    /** Side by side. A plot with nothing in it is left out. */
    public Page plots(List<Plot> plots) {
        return plots("plots", plots);
    }

    /** One above the other, for plots that share their horizontal axis. */
    public Page stack(List<Plot> plots) {
        return plots("stack", plots);
    }

    private Page plots(String layout, List<Plot> plots) {
        body.append("<div class=\"" + layout + "\">\n");
        plots.stream().filter(plot -> !plot.isEmpty()).forEach(plot -> body.append(new Drawing(plot, palette).html()));
        body.append("</div>\n");
        return this;
    }

    private void row(String tag, List<Cell> cells, List<Boolean> numeric, List<Cell> labels) {
        body.append("<tr>");
        for (int k = 0; k < cells.size(); k++) {
            boolean brief = tag.equals("td") && cells.get(k).text().length() <= UNBROKEN_CHARS;
            String style = numeric.get(k) ? " class=\"number\"" : brief ? " class=\"brief\"" : "";
            String label = labels.isEmpty()
                    ? ""
                    : " data-label=\"" + escaped(labels.get(k).text()) + "\"";
            body.append("<" + tag + style + label + ">" + html(cells.get(k)) + "</" + tag + ">");
        }
        body.append("</tr>\n");
    }

    private String html(Cell cell) {
        String text = escaped(cell.text());
        return switch (cell.kind()) {
            case PLAIN -> text;
            case BEST -> "<strong class=\"best\">" + text + "</strong>";
            case ALARM -> text.isEmpty() ? "" : "<strong class=\"alarm\">" + text + "</strong>";
            case LINK -> "<a href=\"#" + escaped(cell.target()) + "\">" + text + "</a>";
            case KEY -> "<i class=\"swatch\" style=\"background:" + palette.colour(cell.target()) + "\"></i>" + text;
        };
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
