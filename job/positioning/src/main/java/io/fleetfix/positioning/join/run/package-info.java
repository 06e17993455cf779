/** The whole job in one thread, with neither Flink nor Kafka. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.join.run;

import org.apiguardian.api.API;
