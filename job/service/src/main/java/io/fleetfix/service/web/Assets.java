package io.fleetfix.service.web;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** The dashboard's own files, and its libraries from their WebJars. */
final class Assets {
    private static final String OWN = "/io/fleetfix/service/web/";
    private static final String WEBJARS = "/META-INF/resources/webjars/";

    private static final Map<String, String> NAMED = Map.of(
            "/", OWN + "index.html",
            "/api/openapi.yaml", OWN + "openapi.yaml",
            "/lib/leaflet.js", WEBJARS + "leaflet/1.9.4/dist/leaflet.js",
            "/lib/leaflet.css", WEBJARS + "leaflet/1.9.4/dist/leaflet.css",
            "/lib/uplot.js", WEBJARS + "uplot/1.6.30/dist/uPlot.iife.min.js",
            "/lib/uplot.css", WEBJARS + "uplot/1.6.30/dist/uPlot.min.css");

    private static final Map<String, String> TYPES = Map.of(
            "html",
            "text/html",
            "js",
            "text/javascript",
            "css",
            "text/css",
            "yaml",
            "application/yaml",
            "svg",
            "image/svg+xml");

    private Assets() {}

    /** Scripts, styles and the icon, which the form for signing in needs too. */
    static boolean isPartOfPage(String path) {
        return path.matches("(/lib)?/[a-z-]+\\.(js|css|svg)");
    }

    static Api.Answer answer(String path) {
        String resource = path.matches("/[a-z-]+\\.(js|css|svg)") ? OWN + path.substring(1) : NAMED.get(path);
        try (InputStream in = resource == null ? null : Assets.class.getResourceAsStream(resource)) {
            if (resource == null || in == null) {
                return Api.Answer.error(HttpResponseStatus.NOT_FOUND, "no such route; see /api/openapi.yaml");
            }
            return new Api.Answer(
                    HttpResponseStatus.OK,
                    TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)) + "; charset=utf-8",
                    in.readAllBytes());
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }
}
