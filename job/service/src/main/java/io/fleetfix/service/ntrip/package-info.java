/** The NTRIP port: vehicles upload and read their positions back, and any receiver gets a virtual base station. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.ntrip;

import org.apiguardian.api.API;
