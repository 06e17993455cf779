/** The live service put together: its data folder, the job that it may run itself, and what runs beside that job. */
package io.fleetfix.service.live;
