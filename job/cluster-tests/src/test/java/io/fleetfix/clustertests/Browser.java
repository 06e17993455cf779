package io.fleetfix.clustertests;

import static io.fleetfix.positioning.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.fleetfix.positioning.testing.Shared;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** Headless Chromium, from the path. */
final class Browser implements Closeable {
    final ChromeDriver driver;

    Browser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Shared.program("chromium").toFile())
                .addArguments(
                        "--headless", "--window-size=1400,900", "--disable-gpu", "--disable-quic", "--no-first-run")
                .addArguments("--disable-background-networking", "--disable-component-update", "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Shared.program("chromedriver").toFile())
                        .build(),
                options);
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    int count(String selector) {
        return driver.findElements(By.cssSelector(selector)).size();
    }

    String text(String selector) {
        return find(selector).getText();
    }

    /** Read in one step, so that the page cannot change in between. */
    List<String> texts(String selector) {
        return ((List<?>) driver.executeScript(
                        "return [...document.querySelectorAll(arguments[0])].map(one => one.textContent)", selector))
                .stream().map(String::valueOf).toList();
    }

    /** Waits for the element to show all of these. */
    void await(String selector, String... parts) throws Exception {
        eventually(() -> assertThat(texts(selector)).isNotEmpty());
        eventually(() -> assertThat(text(selector)).contains(parts));
    }

    /** Waits for the element first. */
    void click(String selector) throws Exception {
        eventually(() -> assertThat(count(selector)).as(selector).isPositive());
        find(selector).click();
    }

    boolean holds(String condition) {
        return Boolean.TRUE.equals(driver.executeScript("return " + condition));
    }

    /** A desktop's window, or a phone's screen. */
    void resize(boolean phone) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of(
                        "width",
                        phone ? 375 : 1400,
                        "height",
                        phone ? 700 : 860,
                        "deviceScaleFactor",
                        1,
                        "mobile",
                        phone));
    }

    /** Leaves a picture in target/screenshots, for a person to look at. */
    void screenshot(String name) throws IOException {
        Path folder = Files.createDirectories(Shared.ROOT.resolve("job/cluster-tests/target/screenshots"));
        Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    }

    void type(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
