/** Which signals an epoch has, the providers of their corrections, and the range model. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.sky;

import org.apiguardian.api.API;
