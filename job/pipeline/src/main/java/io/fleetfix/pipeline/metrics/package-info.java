/** What the job tells Flink's reporters. It is the only part of the job that reads a clock, and it decides nothing. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline.metrics;

import org.apiguardian.api.API;
