/** The live service put together: its data folder, the job that it may run itself, and what runs beside that job. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.live;

import org.apiguardian.api.API;
