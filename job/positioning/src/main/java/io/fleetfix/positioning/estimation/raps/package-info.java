/** Chooses measurement weights for one linear update: DiagRAPS and the baselines that it is compared with. It knows no GNSS. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.raps;

import org.apiguardian.api.API;
