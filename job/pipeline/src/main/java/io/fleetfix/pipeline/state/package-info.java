/** Flink's view of the Avro records: their type information, serializer and savepoint format. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline.state;

import org.apiguardian.api.API;
