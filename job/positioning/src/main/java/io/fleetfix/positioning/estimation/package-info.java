/** The pure step for one vehicle and epoch: sky, code filter, carrier filter, bound, report. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation;

import org.apiguardian.api.API;
