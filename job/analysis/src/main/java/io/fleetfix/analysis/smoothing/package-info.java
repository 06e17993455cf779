/** Runs the smoother over an archive, with the drive on disk. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.analysis.smoothing;

import org.apiguardian.api.API;
