package io.fleetfix.service;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.dispatcher.DispatcherGateway;
import org.apache.flink.runtime.rest.RestEndpointFactory;
import org.apache.flink.runtime.rest.handler.RestHandlerConfiguration;
import org.apache.flink.runtime.rest.handler.RestHandlerSpecification;
import org.apache.flink.runtime.webmonitor.WebMonitorEndpoint;
import org.apache.flink.shaded.netty4.io.netty.channel.ChannelInboundHandler;

/**
 * Flink cannot start without its REST port, and that takes no credential. Through it any user of the machine could run
 * code as the service, or save the fleet's state where they can read it. This gives the port no routes at all.
 */
final class NoRestApi {

    private NoRestApi() {}

    @SuppressWarnings("try") // The endpoint's close() throws what Flink declares.
    static RestEndpointFactory<DispatcherGateway> factory() {
        return (config, dispatcher, resources, blobs, executor, metrics, election, errors) -> {
            RestHandlerConfiguration handlers = RestHandlerConfiguration.fromConfiguration(config);
            return new WebMonitorEndpoint<>(
                    dispatcher,
                    config,
                    handlers,
                    resources,
                    blobs,
                    executor,
                    metrics,
                    election,
                    RestEndpointFactory.createExecutionGraphCache(handlers),
                    errors) {
                @Override
                protected List<Tuple2<RestHandlerSpecification, ChannelInboundHandler>> initializeHandlers(
                        CompletableFuture<String> address) {
                    // Flink sorts the list in place.
                    return new ArrayList<>();
                }
            };
        };
    }
}
