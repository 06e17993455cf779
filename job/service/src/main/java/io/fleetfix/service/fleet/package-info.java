/** What the service knows of the fleet and the corrections now, kept up from the topics. */
package io.fleetfix.service.fleet;
