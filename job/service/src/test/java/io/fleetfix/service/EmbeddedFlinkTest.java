package io.fleetfix.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class EmbeddedFlinkTest {

    @Test
    void itsRestPortNeitherShowsNorTakesAJob() throws Exception {
        try (EmbeddedFlink flink = new EmbeddedFlink(1)) {
            URI port = flink.cluster().getRestAddress().get();
            HttpClient client =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
            for (HttpRequest.Builder request : List.of(
                    HttpRequest.newBuilder(port.resolve("/jobs")),
                    HttpRequest.newBuilder(port.resolve("/v1/jobmanager/config")),
                    HttpRequest.newBuilder(port.resolve("/jobs")).POST(HttpRequest.BodyPublishers.ofString("{}")))) {
                assertThat(client.send(request.build(), HttpResponse.BodyHandlers.discarding())
                                .statusCode())
                        .isEqualTo(404);
            }
        }
    }
}
