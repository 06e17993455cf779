/** The HTTP port: the dashboard's files, and the JSON API that it uses. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.web;

import org.apiguardian.api.API;
