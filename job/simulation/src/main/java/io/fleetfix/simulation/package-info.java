/** A seeded, simulated fleet. It shares the job's own models, so it shows the plumbing and proves no accuracy. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.simulation;

import org.apiguardian.api.API;
