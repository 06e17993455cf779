/** Says what a file holds, and what would stop it from being used. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.archive.inspect;

import org.apiguardian.api.API;
