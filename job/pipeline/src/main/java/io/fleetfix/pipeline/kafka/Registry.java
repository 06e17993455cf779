package io.fleetfix.pipeline.kafka;

import static java.lang.Math.min;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.fleetfix.positioning.gnss.Require;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Base64;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Schema Registry with Confluent's REST interface. Its settings have the names that Confluent's clients use.
 *
 * @param settings they may hold secrets, and are looked up as those for Kafka are
 */
public record Registry(String url, ClientSettings settings) implements Serializable {
    private static final Logger LOG = LoggerFactory.getLogger(Registry.class);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String USER_INFO = "basic.auth.user.info";
    private static final String BEARER = "bearer.auth.token";
    private static final Duration TIMEOUT = Duration.ofSeconds(20);
    private static final long FIRST_WAIT_MS = 250;
    private static final long LONGEST_WAIT_MS = 10_000;
    private static final int MAX_QUOTED_CHARS = 300;

    private static final ConfigDef KEYS = new ConfigDef()
            .withClientSslSupport()
            .define(USER_INFO, ConfigDef.Type.PASSWORD, null, ConfigDef.Importance.HIGH, "USER:PASSWORD")
            .define(BEARER, ConfigDef.Type.PASSWORD, null, ConfigDef.Importance.HIGH, "A token");

    /** With the text of a properties file. A mistake gives an {@link IllegalArgumentException}. */
    public static Registry of(String url, String properties) {
        // The URL is not quoted, because it may hold a password.
        Require.that(
                url.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~-]*)?"),
                "the registry's URL must be http://HOST:PORT or https://HOST:PORT; a password goes into " + USER_INFO);
        ClientSettings settings = ClientSettings.parse(properties);
        for (String key : settings.values().keySet()) {
            Require.that(
                    KEYS.names().contains(key)
                            || key.startsWith("config.providers")
                            || key.endsWith(".credentials.source"),
                    "unknown key '" + key + "' for the registry; it takes " + USER_INFO + ", " + BEARER
                            + " and Kafka's ssl keys");
        }
        return new Registry(url.replaceFirst("/+$", ""), settings);
    }

    /**
     * Registers the schema of a topic's values, and gives its id. It waits for as long as the registry is down.
     *
     * @throws IOException if the registry refuses, or its certificate is not trusted
     */
    public int register(String topic, Schema schema) throws IOException, InterruptedException {
        AbstractConfig config = new AbstractConfig(KEYS, settings.values(), false);
        HttpClient client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(TIMEOUT)
                .sslContext(tls(config))
                .build();
        HttpRequest request = request(config, topic + "-value", schema);
        for (long waitMs = FIRST_WAIT_MS; ; waitMs = min(LONGEST_WAIT_MS, 2 * waitMs)) {
            HttpResponse<String> response = answer(client, request, waitMs == FIRST_WAIT_MS);
            if (response != null) {
                JsonNode id = response.statusCode() == 200
                                && response.body().stripLeading().startsWith("{")
                        ? JSON.readTree(response.body()).path("id")
                        : MissingNode.getInstance();
                if (!id.isInt()) {
                    throw new IOException("the registry at " + url + " did not take the schema of " + topic + ": HTTP "
                            + response.statusCode() + " "
                            + response.body().substring(0, min(response.body().length(), MAX_QUOTED_CHARS)));
                }
                return id.asInt();
            }
            Thread.sleep(waitMs);
        }
    }

    /** Null while the registry is down or overloaded. */
    private @Nullable HttpResponse<String> answer(HttpClient client, HttpRequest request, boolean first)
            throws IOException, InterruptedException {
        String trouble;
        try {
            HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
            if (response.statusCode() < 500 && response.statusCode() != 408 && response.statusCode() != 429) {
                return response;
            }
            trouble = "HTTP " + response.statusCode();
        } catch (IOException failure) {
            if (ExceptionUtils.indexOfType(failure, CertificateException.class) >= 0) {
                throw new IOException(
                        "the certificate of the registry at " + url + " is not trusted; see ssl.truststore.location",
                        failure);
            }
            trouble = failure.toString();
        }
        if (first) {
            LOG.warn("The registry at {} is not available, and output waits for it: {}", url, trouble);
        }
        return null;
    }

    private HttpRequest request(AbstractConfig config, String subject, Schema schema) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + "/subjects/" + subject + "/versions"))
                .timeout(TIMEOUT)
                .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                .POST(HttpRequest.BodyPublishers.ofString(
                        JSON.createObjectNode().put("schema", schema.toString()).toString()));
        if (config.getPassword(USER_INFO) != null) {
            request.header(
                    "Authorization",
                    "Basic "
                            + Base64.getEncoder()
                                    .encodeToString(config.getPassword(USER_INFO)
                                            .value()
                                            .getBytes(UTF_8)));
        } else if (config.getPassword(BEARER) != null) {
            request.header(
                    "Authorization", "Bearer " + config.getPassword(BEARER).value());
        }
        return request.build();
    }

    private static SSLContext tls(AbstractConfig config) {
        try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
            factory.configure(config.values());
            return factory.sslContext();
        }
    }
}
