/** The job's operators. They hold state and timers, and leave every decision to the engine. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline.operator;

import org.apiguardian.api.API;
