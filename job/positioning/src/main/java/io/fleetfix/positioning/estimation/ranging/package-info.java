/** The range model: what each code and phase should have read at a given position, with the best corrections at hand. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.ranging;

import org.apiguardian.api.API;
