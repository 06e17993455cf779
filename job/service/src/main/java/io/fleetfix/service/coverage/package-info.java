/** Chooses the bases and virtual bases that the fleet needs, and keeps them connected. It opens no socket itself. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.coverage;

import org.apiguardian.api.API;
