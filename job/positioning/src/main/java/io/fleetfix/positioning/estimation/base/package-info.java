/** A base station's side: its fitted corrections, its phases, its survey, and the virtual base. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.base;

import org.apiguardian.api.API;
