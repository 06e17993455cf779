/** The papers' experiments, repeated on a user's drive. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.analysis.study;

import org.apiguardian.api.API;
