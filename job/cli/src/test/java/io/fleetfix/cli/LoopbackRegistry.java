package io.fleetfix.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** The two calls of Confluent's REST interface that a producer and a consumer need. */
final class LoopbackRegistry implements Closeable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int FIRST_ID = 100_001;

    final List<String> subjects = new CopyOnWriteArrayList<>();
    final AtomicInteger turnedAway = new AtomicInteger();
    volatile boolean down;

    private final List<String> schemas = new ArrayList<>();
    private final HttpServer server;
    private final String authorization;

    /** Only registering needs the authorization. */
    LoopbackRegistry(HttpServer unbound, String authorization) throws IOException {
        this.authorization = authorization;
        server = unbound;
        server.bind(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", this::handle);
        server.start();
    }

    String address() {
        return "127.0.0.1:" + server.getAddress().getPort();
    }

    private void handle(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        String[] parts = path.split("/");
        if (down) {
            turnedAway.incrementAndGet();
            answer(exchange, 503, Map.of("error_code", 503, "message", "Unavailable"));
        } else if (path.matches("/schemas/ids/\\d+")) {
            answer(exchange, 200, Map.of("schema", schemas.get(Integer.parseInt(parts[3]) - FIRST_ID)));
        } else if (!exchange.getRequestMethod().equals("POST") || !path.matches("/subjects/[^/]+/versions")) {
            answer(exchange, 404, Map.of("error_code", 404, "message", "HTTP 404 Not Found"));
        } else if (!authorization.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
            answer(exchange, 401, Map.of("error_code", 401, "message", "Unauthorized"));
        } else {
            String schema =
                    JSON.readTree(exchange.getRequestBody()).get("schema").asText();
            if (!schemas.contains(schema)) {
                schemas.add(schema);
            }
            subjects.add(parts[2]);
            answer(exchange, 200, Map.of("id", FIRST_ID + schemas.indexOf(schema)));
        }
    }

    private static void answer(HttpExchange exchange, int status, Map<String, Object> body) throws IOException {
        try (exchange) {
            byte[] bytes = JSON.writeValueAsBytes(body);
            exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
