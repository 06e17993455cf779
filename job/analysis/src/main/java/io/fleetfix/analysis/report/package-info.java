/** Scores solutions against a reference, and turns result folders into a page. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.analysis.report;

import org.apiguardian.api.API;
