/** The rules that weigh an update's rows: DiagRAPS, and the estimators that it is compared with. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.code.weighting;

import org.apiguardian.api.API;
