/** The Flink job: {@link io.fleetfix.pipeline.FleetfixJob} is what {@code flink run} starts. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline;

import org.apiguardian.api.API;
