/** Measurement models: each turns one kind of input into rows over the blocks that it names. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.measurement;

import org.apiguardian.api.API;
