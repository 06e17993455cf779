/** Opens recorded files, whatever their name or compression, and reads them record by record. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.archive.read;

import org.apiguardian.api.API;
