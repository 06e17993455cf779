/** Saves a span of the live input topics as Avro files, and reads those back as the inputs that the job saw. */
package io.fleetfix.service.export;
