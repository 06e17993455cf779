package io.fleetfix.service.paging;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.service.support.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Set;

/** An address that takes JSON by POST. The address may hold a secret, so no message quotes it. */
final class Endpoint {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    /** With these the receiver objects to the one page, and would do so for ever. */
    private static final Set<Integer> BAD_PAGE = Set.of(400, 413, 422);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    private final URI address;

    /** A user and a password in the address are sent as Basic authentication. */
    Endpoint(String address) {
        this.address = URI.create(address);
    }

    /** Says whether the receiver took it, or objected to it. It throws if another try may help. */
    boolean post(Object body) throws IOException, InterruptedException {
        HttpRequest.Builder request = HttpRequest.newBuilder(address)
                .timeout(TIMEOUT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(Json.of(body)));
        if (address.getUserInfo() != null) {
            request.header(
                    "Authorization",
                    "Basic "
                            + Base64.getEncoder()
                                    .encodeToString(address.getUserInfo().getBytes(UTF_8)));
        }
        int status;
        try {
            // The status is all that counts, and a body that never ends must not hold up the next page.
            HttpResponse<InputStream> response =
                    client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
            response.body().close();
            status = response.statusCode();
        } catch (IOException failure) {
            throw new IOException(
                    address.getHost() + " does not answer ("
                            + failure.getClass().getSimpleName() + ")",
                    failure);
        }
        if (status / 100 != 2 && !BAD_PAGE.contains(status)) {
            throw new IOException(address.getHost() + " answers " + status);
        }
        return status / 100 == 2;
    }
}
