/** The correction services that do not speak RTCM, as one addition to a stream's decoder. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.gnss.codec.service;

import org.apiguardian.api.API;
