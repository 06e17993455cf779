/** Scores solutions against a reference, and turns result folders into a page. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.cli.report;

import org.apiguardian.api.API;
