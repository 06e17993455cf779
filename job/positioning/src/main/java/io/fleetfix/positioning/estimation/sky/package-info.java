/** Which signals of an epoch can be used, and where their satellites are. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.sky;

import org.apiguardian.api.API;
