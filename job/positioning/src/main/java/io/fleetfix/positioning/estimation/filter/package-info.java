/** One vehicle's code filter: an epoch's prediction, weighing and update, and when to start afresh. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.filter;

import org.apiguardian.api.API;
