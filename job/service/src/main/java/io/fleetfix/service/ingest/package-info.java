/** What the service writes to the input topics: the way there, and the corrections that it pulls and finds. */
package io.fleetfix.service.ingest;
