/** Reads and writes the cells of every table. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.archive.csv;

import org.apiguardian.api.API;
