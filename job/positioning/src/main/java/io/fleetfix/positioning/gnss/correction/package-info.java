/** SSR, bias and base station corrections, and the interface through which an epoch looks them up. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.correction;

import org.apiguardian.api.API;
