/** What the service writes to the input topics: the way there, and the corrections that it pulls and finds. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.ingest;

import org.apiguardian.api.API;
