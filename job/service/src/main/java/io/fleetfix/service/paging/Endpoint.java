package io.fleetfix.service.paging;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fleetfix.service.support.Json;
import io.netty.handler.codec.DateFormatter;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.Optional;
import java.util.Set;

/** An address that takes JSON by POST. The address may hold a secret, so no message quotes it. */
final class Endpoint {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    /** With these the receiver objects to the one page, and may do so for ever. */
    private static final Set<Integer> BAD_PAGE = Set.of(400, 413, 422);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .build();
    private final URI address;
    private Optional<Instant> answerDate = Optional.empty();
    private long answeredAtNs;
    private boolean answered;

    /** A user and a password in the address are sent as Basic authentication. */
    Endpoint(String address) {
        this.address = URI.create(address);
    }

    boolean hasAnswered() {
        return answered;
    }

    /** The time now on the receiver's clock, from its last answer's {@code Date}. It errs only on the early side. */
    Optional<Instant> itsTime() {
        return answerDate.map(date -> date.plusNanos(System.nanoTime() - answeredAtNs));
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
            answerDate = response.headers()
                    .firstValue("Date")
                    .map(DateFormatter::parseHttpDate)
                    .map(Date::toInstant);
            answeredAtNs = System.nanoTime();
            answered = true;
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
