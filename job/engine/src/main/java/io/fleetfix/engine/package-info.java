/** What takes a whole fleet and knows neither Flink nor Kafka: its monitor of satellites, and a run in one thread. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.engine;

import org.apiguardian.api.API;
