/** What comes out: solutions and alerts, with the fields that their topics have. */
@API(status = API.Status.STABLE)
package io.fleetfix.positioning.result;

import org.apiguardian.api.API;
