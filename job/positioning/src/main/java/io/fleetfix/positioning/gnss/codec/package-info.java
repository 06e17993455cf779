/** Decodes the byte streams of receivers and casters, cut anywhere. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.codec;

import org.apiguardian.api.API;
