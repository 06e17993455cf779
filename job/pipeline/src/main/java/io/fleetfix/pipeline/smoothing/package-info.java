/** Runs the smoother with the drive on disk: over an archive, or as the bounded job that reprocesses a span. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.pipeline.smoothing;

import org.apiguardian.api.API;
