/** The measurements of {@code fleetfix bench}. Each compares with something else in the same run. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.analysis.bench;

import org.apiguardian.api.API;
