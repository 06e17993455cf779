/** SPARTN, the format of u-blox's PointPerfect: its frames, their encryption, and their messages. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.codec.spartn;

import org.apiguardian.api.API;
