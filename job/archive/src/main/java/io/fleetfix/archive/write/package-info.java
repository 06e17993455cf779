/** Writes the result folder. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.archive.write;

import org.apiguardian.api.API;
