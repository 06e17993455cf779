/** Signal delays in the ionosphere and the troposphere. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.atmosphere;

import org.apiguardian.api.API;
