/** What runs beside the job on one machine: a Kafka broker, a Flink cluster, and replays through them. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service;

import org.apiguardian.api.API;
