/** The job's topics, and the sources and sinks that read and write them. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline.kafka;

import org.apiguardian.api.API;
