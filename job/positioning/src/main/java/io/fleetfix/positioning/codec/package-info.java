/** Decodes the byte streams of receivers and casters, cut anywhere. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.codec;

import org.apiguardian.api.API;
