/** The robust estimators that RAPS is compared with. They know no GNSS. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.positioning.estimation.baselines;

import org.apiguardian.api.API;
