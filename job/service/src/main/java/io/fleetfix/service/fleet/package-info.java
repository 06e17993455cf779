/** What the service knows of the fleet and the corrections now, kept up from the topics. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.fleet;

import org.apiguardian.api.API;
