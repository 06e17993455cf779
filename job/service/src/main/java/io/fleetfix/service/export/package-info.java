/** Saves a span of the live input topics as Avro files, and reads those back as the inputs that the job saw. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.export;

import org.apiguardian.api.API;
