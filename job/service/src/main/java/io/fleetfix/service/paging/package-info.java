/** Tells people of alerts, through a webhook or Prometheus's Alertmanager. */
@API(status = API.Status.INTERNAL)
package io.fleetfix.service.paging;

import org.apiguardian.api.API;
