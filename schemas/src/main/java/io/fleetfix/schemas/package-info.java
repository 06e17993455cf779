/** Classes that Avro generates from the topics' schemas. The schemas are promised; these classes change with them. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.schemas;

import org.apiguardian.api.API;
