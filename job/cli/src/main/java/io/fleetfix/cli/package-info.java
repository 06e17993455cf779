/** The {@code fleetfix} command. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.cli;

import org.apiguardian.api.API;
