package io.fleetfix.clustertests;

import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.service.live.Parts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.logging.Level;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.logging.LogEntry;

/** One Chromium for a class of tests, and a server for each test. No test may leave an error of a script behind. */
@Timeout(240)
abstract class DashboardCase {
    static Browser browser;

    final Parts parts = new Parts();
    final long nowMs = System.currentTimeMillis() / 1000 * 1000;

    @TempDir
    Path folder;

    DashboardServer server;

    @BeforeAll
    static void startBrowser() {
        browser = new Browser();
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.close();
            browser = null;
        }
    }

    @BeforeEach
    void startServer() throws IOException {
        browser.resize(false);
        serve("");
    }

    @AfterEach
    void stopServer() throws IOException {
        try (parts) {
            assertThat(browser.driver.manage().logs().get("browser").getAll())
                    .filteredOn(entry -> entry.getLevel().equals(Level.SEVERE))
                    .extracting(LogEntry::getMessage)
                    .allMatch(message -> message.contains("Failed to load resource"));
        } finally {
            browser.driver.get("about:blank");
        }
    }

    void serve(String configuration) throws IOException {
        server = parts.add(new DashboardServer(folder, configuration, 0).runJob());
    }

    /** As a new visit, and not as a move within the page. */
    void open(String hash) {
        browser.driver.get("about:blank");
        browser.driver.get(server.url(hash));
    }
}
