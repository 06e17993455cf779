/** The records of the topics and of the state, in Avro. The schemas define them; this package binds them to Java records. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline.wire;

import org.apiguardian.api.API;
