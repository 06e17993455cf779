/** Writes a page of text, tables and plots as one HTML file that needs nothing else, not even scripts. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.analysis.page;

import org.apiguardian.api.API;
