/** Plumbing that the service's parts share: JSON, files that survive a kill, and the output topics' records. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.support;

import org.apiguardian.api.API;
