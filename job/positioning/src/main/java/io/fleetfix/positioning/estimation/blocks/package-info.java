/** The code filter's state blocks: each owns some states, their dynamics and their lifetime. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.blocks;

import org.apiguardian.api.API;
