/** What the service's ports and clients share: listening with limits and TLS, and the wire format of NTRIP. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.net;

import org.apiguardian.api.API;
