/** The live service's settings and credentials, as its operator keeps them in files. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.config;

import org.apiguardian.api.API;
