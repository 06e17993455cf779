/** Turns the bytes of users' files into text, for the job as for the commands. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.text;

import org.apiguardian.api.API;
