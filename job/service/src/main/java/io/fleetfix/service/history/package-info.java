/** Every committed solution and alert as Parquet files, and the queries over them. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.history;

import org.apiguardian.api.API;
