package io.fleetfix.clustertests;

import static io.fleetfix.positioning.result.Alert.State.RAISED;
import static io.fleetfix.positioning.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.fleetfix.pipeline.wire.Arrival;
import io.fleetfix.positioning.estimation.integrity.Finding;
import io.fleetfix.positioning.gnss.GpsTime;
import io.fleetfix.positioning.result.AlertKind;
import io.fleetfix.positioning.result.Carrier;
import io.fleetfix.positioning.result.Mode;
import io.fleetfix.positioning.result.SignalReport;
import io.fleetfix.service.config.Tokens;
import io.fleetfix.service.fleet.FleetSamples;
import io.fleetfix.service.testing.BaseFrames;
import java.awt.image.BufferedImage;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WindowType;
import org.openqa.selenium.interactions.Actions;

/** The dashboard's view of the present, in Chromium. */
class DashboardTest extends DashboardCase {
    private static final String VIEW = "#map > canvas";

    @Test
    void fixedAndFloatShowWithDigitsForCentimetres() throws Exception {
        server.send(new FleetSamples("van-7").bound(Carrier.FIXED, 0.0432).place(48.123456789, 11.6));
        server.send(new FleetSamples("van-8").bound(Carrier.FLOAT, 0.61));
        open("#/vehicle/van-7");

        browser.await(
                "#vehicle-facts",
                "RTK fixed (base-1)",
                "0.043 m horizontal",
                "48.12345679",
                "512.346 m",
                "3.5 km away, data 1.2 s old");
        browser.await("#counts", "Good: 2", "Fixed: 1 · Float: 1");
        browser.await("#vehicles", "± 0.610 m", "Good · RTK float", "± 0.043 m", "Good · RTK fixed", " s ago");
        browser.click("#close-up");
        // At the closest zoom a pixel is 3.1 mm here, so the circle's 86 mm are 28 pixels.
        eventually(() -> assertThat(browser.find("path.bound").getRect().width).isBetween(27, 31));
        browser.screenshot("fixed");
    }

    @Test
    void aRefusedVisitorCanSignInAndARevokedOneIsLeftNoPosition() throws Exception {
        server.send(new FleetSamples("van-7").bound(Carrier.FIXED, 0.04).place(48.123456789, 11.6));
        List<Tokens.Holder> desk = List.of(new Tokens.Holder(Tokens.Role.OPERATOR, "desk"));
        String token = server.tokens.issue(desk).get(0);
        open("#/vehicle/van-7");
        browser.await("#sign-in", "Sign in");
        browser.type("wröng", Keys.ENTER);
        browser.await("#sign-in", "not an operator's");
        browser.screenshot("sign-in");
        browser.type(token, Keys.ENTER);
        browser.await("#vehicle-facts", "48.12345679");

        token = server.tokens.issue(desk).get(0);
        browser.await("#sign-in", "no longer valid");
        assertThat(browser.driver.getPageSource()).doesNotContain("48.123");

        browser.driver.get("about:blank");
        browser.driver.get(server.url("#/vehicle/van-7").replace("//", "//any:" + token + "@"));
        browser.await("#vehicle-facts", "48.12345679");
        browser.click("#sign-out");
        browser.await("#sign-in", "Sign in");
    }

    @Test
    void aBaseIsOnTheMapWithWhatItLacksAndSoAreTheVehiclesThatNoneReaches() throws Exception {
        server.send(new FleetSamples("van-7").place(48.0, 11.4));
        server.send(new FleetSamples("van-8").place(48.3, 11.8));
        server.corrections.add(new Arrival(
                "depot", System.currentTimeMillis(), 0, 0, BaseFrames.frames(1, BaseFrames.place(0, 0), 0)));
        open("");

        browser.await(
                "#sources",
                "No base reaches 2 vehicles",
                "van-7, van-8",
                "depot: last heard",
                "no source has sent ephemerides");
        eventually(() -> assertThat(browser.find(VIEW).getAccessibleName()).isEqualTo("Vehicles in view: 2; bases: 1"));
        browser.screenshot("bases");
    }

    @Test
    void nothingIsGoodWhileTheServiceIsAwayOrBeforeNewPositionsCome() throws Exception {
        FleetSamples van = server.send(new FleetSamples("van-7"));
        server.fleet.add(new FleetSamples("backlog").at(nowMs - 900_000), System.currentTimeMillis());
        open("#/vehicle/van-7");
        browser.await("#vehicle-facts", "Good");
        browser.await("#vehicles li", "backlog", "Silent", "15 min ago");

        server.close();
        browser.await("#link", "Disconnected since");
        assertThat(browser.text("body")).contains("Unknown: 2").doesNotContain("Good", "±");
        assertThat(browser.count(".mark.good, path.bound")).isZero();
        browser.screenshot("disconnected");

        server = parts.add(new DashboardServer(folder, "", server.port()));
        server.fleet.add(van.at(nowMs - 25_000), nowMs - 25_000);
        browser.await("#link", "The job is not running");
        assertThat(browser.text("body")).contains("Unknown: 1").doesNotContain("Good");

        server.runJob();
        browser.await("#link", "Live");
        browser.await("#vehicle-facts", "Silent: No recent position");
        server.send(van);
        browser.await("#vehicle-facts", "Good");
    }

    @Test
    void aFailedFetchIsShownUntilItSucceeds() throws Exception {
        server.send(new FleetSamples("van-7"));
        open("");
        browser.await("#sources", "None.");

        server.onSources = () -> {
            throw new IllegalStateException("a fault of the test's making");
        };
        browser.await("#failures", "Could not load the sources of corrections", "What is shown is");
        assertThat(browser.text("#link")).isEqualTo("Live");
        server.onSources = () -> {};
        eventually(() -> assertThat(browser.text("#failures")).isEmpty());
    }

    @Test
    void sevenWindowsAllStayCurrent() throws Exception {
        FleetSamples van = server.send(new FleetSamples("van-7"));
        String first = browser.driver.getWindowHandle();
        List<String> windows = new ArrayList<>();
        try {
            for (int i = 0; i < 7; i++) {
                windows.add(
                        browser.driver.switchTo().newWindow(WindowType.WINDOW).getWindowHandle());
                open("#/vehicle/van-7");
                browser.await("#vehicle-facts", "Good");
            }
            server.change(() -> van.mode(Mode.NONE, ""));
            for (String window : windows) {
                browser.driver.switchTo().window(window);
                browser.await("#vehicle-facts", "Do not trust");
            }
        } finally {
            windows.forEach(window -> browser.driver.switchTo().window(window).close());
            browser.driver.switchTo().window(first);
        }
    }

    @Test
    void aRestingPointerKeepsNoUntrustworthyVehicleOutOfTheList() throws Exception {
        List<FleetSamples> cars = cars(120);
        open("");
        browser.await("#vehicles-note", "The first 100 of 120");
        assertThat(browser.texts("#vehicles .mark")).doesNotContain("car-99");
        new Actions(browser.driver)
                .moveToElement(browser.find("#vehicles li:nth-child(3)"))
                .perform();
        List<String> before = browser.texts("#vehicles .mark");

        server.change(() -> {
            cars.get(98).mode(Mode.NONE, "");
            cars.get(49).bound(Carrier.NONE, 9);
        });
        browser.await("#vehicles li", "car-99", "Do not trust");
        assertThat(browser.texts("#vehicles .mark").subList(1, 100)).isEqualTo(before.subList(0, 99));
    }

    @Test
    void theSkyHasReadableLabelsAndAnAgeAndGoesWithTheSatellites() throws Exception {
        Random random = new Random(1);
        List<SignalReport> sky = IntStream.range(0, 40)
                .mapToObj(i -> FleetSamples.signal(
                        String.format(Locale.ROOT, "%c%02d", "GEC".charAt(i % 3), 1 + i / 3),
                        i % 9 == 0 ? "outlier" : "used",
                        360 * random.nextDouble(),
                        i < 6 ? 86 : 10 + 70 * random.nextDouble()))
                .toList();
        FleetSamples van = server.send(new FleetSamples("van-7"));
        open("#/vehicle/van-7");
        browser.await("#sky", "No epoch has reported");
        browser.await("#charts", "Risk is how much");
        server.fleet.add(
                new Finding(AlertKind.IMU_FAULT, 0, 0, "Check imu.mounting_deg")
                        .ofVehicle("van-7", RAISED, GpsTime.ofUnixMs(nowMs)),
                nowMs);
        browser.await("#vehicles", "Check its mounting angles");
        browser.await("#vehicle-facts", "IMU fault");
        assertThat(browser.text("body")).doesNotContainPattern("[a-z]_[a-z]");

        server.change(() -> van.sky(sky));
        browser.await("#sky-age", " s ago");
        assertThat(browser.count("#sky g text")).isEqualTo(40);
        assertThat(browser.holds("""
                [...document.querySelectorAll('#sky text')].map(one => one.getBoundingClientRect()).every((a, i, all) =>
                    a.height >= 11 && all.slice(0, i).every(b =>
                        a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top))""")).isTrue();
        browser.screenshot("sky");

        server.change(() -> van.mode(Mode.NONE, "").sky(List.of()));
        browser.await("#vehicle-facts", "0 used of 0");
        assertThat(browser.text("#sky")).isEqualTo("No satellite is in use.");
    }

    @Test
    void aFaultLeadsToAllOfItsVehiclesAndEveryAlertCanBeReached() throws Exception {
        List<FleetSamples> cars = cars(320);
        for (FleetSamples car : cars.subList(0, 297)) {
            server.fleet.add(car.alert(AlertKind.SATELLITE_FAULT, RAISED, nowMs, "G05"), nowMs);
            server.fleet.add(car.alert(AlertKind.SATELLITE_FAULT, RAISED, nowMs, "E11"), nowMs);
        }
        server.change(() -> {
            server.send(cars.get(300).sky(List.of(FleetSamples.signal("G05", "used", 10, 50))));
            cars.subList(0, 20).forEach(car -> server.send(car.mode(Mode.BROADCAST, "")));
        });
        server.fleet.add(
                FleetSamples.ofSource(AlertKind.FLEET_SATELLITE_FAULT, RAISED, "fleet/G05", nowMs, "G05"), nowMs);
        server.fleet.add(FleetSamples.ofSource(AlertKind.CORRECTIONS_STALE, RAISED, "base-1", nowMs), nowMs);
        open("");
        browser.await("#active", "594 alerts on 297 vehicles", "G05 (297)");
        assertThat(browser.count("#active .entry")).isEqualTo(3);
        browser.click("#recent summary");
        eventually(() -> assertThat(browser.count("#recent details .entry")).isEqualTo(198));
        browser.screenshot("fleet");

        browser.click("#active small a[href='#/satellite/G05']");
        browser.await("#fault-summary", "It touches 298 vehicles, 297 with an alert about it");
        assertThat(browser.texts("#fault-list li .mark"))
                .hasSize(298)
                .contains("car-297")
                .endsWith("car-301");
        eventually(() ->
                assertThat(browser.find(VIEW).getDomAttribute("aria-label")).isEqualTo("Vehicles in view: 298"));
        browser.screenshot("satellite");

        browser.driver.navigate().back();
        browser.click("#active a[href='#/source/base-1']");
        browser.await("#fault-summary", "It touches 320 vehicles");
        assertThat(browser.texts("#fault-list li"))
                .filteredOn(row -> row.contains("No longer uses it"))
                .hasSize(20);

        browser.driver.navigate().back();
        browser.click("#active a[href='#/alerts/satellite_fault']");
        browser.await("#fault-summary", "594 active alerts");
        browser.click("#more");
        eventually(() -> assertThat(browser.count("#fault-list .entry")).isEqualTo(594));
    }

    @Test
    void theEmptyPageGivesTheNextSteps() throws Exception {
        open("");
        browser.await(
                "#first-steps", "token issue --data '/srv/our fleet' van-1", "ntrips://:TOKEN@127.0.0.1:2345/van-1");
        browser.screenshot("empty");
        browser.resize(true);
        browser.screenshot("phone-empty");

        server.send(new FleetSamples("van-1"));
        eventually(() -> assertThat(browser.find("#first-steps").isDisplayed()).isFalse());

        server.fleet.add(
                new FleetSamples("logger")
                        .place(48.3, 11.9)
                        .at(nowMs - 3_600_000)
                        .asLate(),
                nowMs);
        browser.await("#vehicles", "logger", "It has only posted logs");
        eventually(() -> assertThat(browser.find(VIEW).getAccessibleName()).isEqualTo("Vehicles in view: 2"));
        browser.type(Keys.TAB, Keys.ENTER);
        assertThat(browser.driver.switchTo().activeElement().getText()).startsWith("Active alerts");
    }

    @Test
    void anExactNameComesFirstAndBackRestoresTheMapAndTheFocus() throws Exception {
        List<FleetSamples> cars = cars(30);
        server.change(() -> cars.get(23).mode(Mode.NONE, ""));
        open("");
        browser.await("#vehicles li", "car-24");
        browser.click(".leaflet-control-zoom-in");
        browser.click(".leaflet-control-zoom-in");
        eventually(() ->
                assertThat(browser.find(VIEW).getDomAttribute("aria-label")).doesNotEndWith(": 30"));
        String view = mapView();

        browser.click("#vehicles a[href='#/vehicle/car-12']");
        browser.await("#page-name", "car-12");
        eventually(() -> assertThat(mapView()).isNotEqualTo(view));
        browser.driver.navigate().back();
        eventually(() -> assertThat(mapView()).isEqualTo(view));
        assertThat(browser.driver.switchTo().activeElement().getText()).startsWith("car-12");

        browser.type("/", "car-2", Keys.ENTER);
        eventually(() -> assertThat(browser.text("#page-name")).isEqualTo("car-2"));
    }

    @Test
    void onAPhoneATappedVehicleOpensAtItsTopAndBackReturnsToItsRow() throws Exception {
        String odd = "<b>a/b?c#d %e</b> " + "long".repeat(20);
        cars(30);
        server.send(new FleetSamples(odd).bound(Carrier.FIXED, 0.04));
        browser.resize(true);
        open("");
        browser.await("#counts", "Good: 31");
        browser.screenshot("phone-fleet");
        String onScreen = "(box => box.top >= 0 && box.bottom <= innerHeight + 1)(%s.getBoundingClientRect())";

        browser.click("#vehicles li:last-child a");
        browser.await("#vehicle-facts", "RTK fixed");
        assertThat(browser.text("#page-name")).isEqualTo(odd);
        for (String part : List.of("#map", "#page-name", "#vehicle-facts strong")) {
            assertThat(browser.holds(onScreen.formatted("document.querySelector('" + part + "')")))
                    .as(part)
                    .isTrue();
        }
        assertThat(browser.holds("document.documentElement.scrollWidth <= 375")).isTrue();
        browser.screenshot("phone-vehicle");

        browser.click("#back");
        eventually(() ->
                assertThat(browser.driver.switchTo().activeElement().getText()).startsWith(odd));
        assertThat(browser.holds(onScreen.formatted("document.activeElement"))).isTrue();
        server.close();
        browser.await("#link", "Disconnected");
        assertThat(browser.holds("scrollY > 0 && " + onScreen.formatted("document.querySelector('#link')")))
                .isTrue();
        browser.screenshot("phone-disconnected");
    }

    @Test
    void oneSettingGivesAStreetMapAndItsFailureIsShown() throws Exception {
        HttpServer tiles = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        tiles.createContext("/streets", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(200, 0);
                ImageIO.write(
                        new BufferedImage(256, 256, BufferedImage.TYPE_INT_RGB), "png", exchange.getResponseBody());
            }
        });
        tiles.start();
        parts.add(() -> tiles.stop(0));
        String setting =
                "service.map_tiles = http://127.0.0.1:" + tiles.getAddress().getPort() + "/%s/{z}/{x}/{y}.png";

        serve(setting.formatted("streets"));
        cars(2);
        open("");
        eventually(() -> assertThat(browser.count("img.leaflet-tile-loaded")).isPositive());
        browser.await(".leaflet-control-attribution", "Map: 127.0.0.1");
        assertThat(browser.text("#failures")).isEmpty();

        serve(setting.formatted("misspelt"));
        cars(2);
        open("");
        browser.await("#failures", "Could not load the street map from 127.0.0.1");
    }

    /** car-1 and so on, on a grid of about 200 m. */
    private List<FleetSamples> cars(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> server.send(
                        new FleetSamples("car-" + (i + 1)).place(48.1 + i / 15 * 0.002, 11.6 + i % 15 * 0.003)))
                .toList();
    }

    /** All that is drawn of the fleet, pixel by pixel, once the browser has drawn it. */
    private String mapView() {
        return String.valueOf(browser.driver.executeAsyncScript(
                "requestAnimationFrame(() => arguments[1](document.querySelector(arguments[0]).toDataURL()))", VIEW));
    }
}
